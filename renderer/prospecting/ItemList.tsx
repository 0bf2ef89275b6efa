import { parameterOf, type StepForm } from "../operations/use-step-form";
import type { Item } from "../state/project";
import { Field } from "../ui/Field";
import { Checkbox } from "../ui/inputs";
import "./prospecting.css";

interface ItemListProps {
  readonly form: StepForm;
  /** It lists names. */
  readonly parameter: string;
  readonly label: string;
  readonly items: readonly Item[];
  readonly noteOf: (item: Item) => string;
  /** What to say if there is nothing to tick. */
  readonly empty: string;
}

export const namesIn = (form: StepForm, parameter: string): string[] =>
  (form.params[parameter] as string[] | undefined) ?? [];

/** A parameter that lists layers or results, as boxes to tick. */
export function ItemList({ form, parameter, label, items, noteOf, empty }: ItemListProps) {
  const ticked = namesIn(form, parameter);
  const problem = form.problems.find((one) => parameterOf(one) === parameter);
  // A name that is no longer on offer stays in sight, so that it can be unticked.
  const rows = [
    ...items.map((item) => ({ name: item.name, title: item.title, note: noteOf(item) })),
    ...ticked
      .filter((name) => !items.some((item) => item.name === name))
      .map((name) => ({ name, title: name, note: "not usable" })),
  ];
  const tick = (name: string, on: boolean) =>
    form.setParam(
      parameter,
      rows.map((row) => row.name).filter((other) => (other === name ? on : ticked.includes(other))),
    );
  const error = problem && (ticked.length === 0 ? "Tick at least one." : problem.message);
  return (
    <Field label={label} error={rows.length > 0 ? error : undefined}>
      {(control) => (
        <div {...control} className="item-list" role="group" aria-label={label}>
          {rows.map(({ name, title, note }) => (
            <div key={name} className="row">
              <Checkbox label={title} value={ticked.includes(name)} onChange={(on) => tick(name, on)} />
              <span className="spacer" />
              <span className="faint">{note}</span>
            </div>
          ))}
          {rows.length === 0 && <p className="faint">{empty}</p>}
        </div>
      )}
    </Field>
  );
}
