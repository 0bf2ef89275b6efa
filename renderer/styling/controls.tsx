import { rampColours, RAMPS } from "../../core/presentation/colours";
import type { Legend } from "../../core/presentation/legend";
import type { Style } from "../../core/project/view";
import type { Item } from "../state/project";
import { Field } from "../ui/Field";
import { Checkbox, ColourInput, NumberInput, Select, Slider } from "../ui/inputs";
import { RampBar } from "./LegendView";
import { changeStyle } from "./style";

export interface Styled {
  readonly item: Item;
  readonly style: Style;
}

type KeyOf<Value> = { [Key in keyof Style]: Style[Key] extends Value ? Key : never }[keyof Style];

/** A row that edits one property of a style. */
type Row<Key> = Styled & { readonly label: string; readonly property: Key };

export function ChoiceRow<Key extends KeyOf<string>>(
  props: Row<Key> & { labels: Partial<Record<Style[Key], string>> },
) {
  const { item, style, label, property, labels } = props;
  const choices = Object.entries(labels).map(([value, text]) => ({ value, label: String(text) }));
  return (
    <Field inline label={label}>
      {(control) => (
        <Select<string>
          {...control}
          value={style[property]}
          choices={choices}
          onChange={(value) => changeStyle(item, { [property]: value })}
        />
      )}
    </Field>
  );
}

export function FieldRow({
  item,
  style,
  label,
  property,
  numeric,
}: Row<"field" | "sizeField" | "labelField"> & { numeric?: boolean }) {
  const fields = item.info?.fields.filter(({ type }) => !numeric || type === "number") ?? [];
  const none = fields.length > 0 ? "None" : numeric ? "The layer has no numbers" : "The layer has no fields";
  const choices = [{ value: null, label: none }, ...fields.map(({ name }) => ({ value: name, label: name }))];
  return (
    <Field inline label={label}>
      {(control) => (
        <Select
          {...control}
          value={style[property]}
          choices={choices}
          onChange={(value) => changeStyle(item, { [property]: value })}
        />
      )}
    </Field>
  );
}

interface SliderRowProps extends Row<KeyOf<number>> {
  readonly range: readonly [min: number, max: number, step: number];
  readonly unit?: string;
  /** What the value is multiplied by to be shown. */
  readonly factor?: number;
}

export function SliderRow({
  item,
  style,
  label,
  property,
  range: [min, max, step],
  unit = "",
  factor = 1,
}: SliderRowProps) {
  const value = style[property];
  const text = `${Number((value * factor).toFixed(1))}${unit}`;
  return (
    <Field inline label={label}>
      {(control) => (
        <Slider
          {...control}
          {...{ min, max, step, value, text }}
          onChange={(next) => changeStyle(item, { [property]: next })}
        />
      )}
    </Field>
  );
}

export function ColourRow({ item, style, label, property }: Row<"colour" | "outline">) {
  return (
    <Field inline label={label}>
      {(control) => (
        <ColourInput
          {...control}
          value={style[property]}
          onChange={(value) => changeStyle(item, { [property]: value })}
        />
      )}
    </Field>
  );
}

export function SwitchRow({ item, style, label, property }: Row<KeyOf<boolean>>) {
  return (
    <div className="field inline">
      <span />
      <Checkbox label={label} value={style[property]} onChange={(value) => changeStyle(item, { [property]: value })} />
    </div>
  );
}

const RAMP_LABELS = Object.fromEntries([...RAMPS].map(([id, { title }]) => [id, title]));
const STRETCH_LABELS = {
  linear: "Linear",
  log: "Logarithmic",
  quantile: "Quantile",
  "percent-clip": "Percent clip",
  centred: "About zero",
};

/** The ramp, and how values are spread along it. */
export function RampRows(styled: Styled) {
  const { item, style } = styled;
  const end = (property: "min" | "max", label: string) => (
    <NumberInput
      aria-label={label}
      placeholder={label}
      value={style[property] ?? undefined}
      onChange={(value) => changeStyle(item, { [property]: value ?? null })}
    />
  );
  const upsideDown = style.min !== null && style.max !== null && style.min >= style.max;
  return (
    <>
      <ChoiceRow {...styled} label="Colour ramp" property="ramp" labels={RAMP_LABELS} />
      <div className="field inline">
        <span />
        <RampBar colours={rampColours(style.ramp, 16, style.reversed)} />
      </div>
      <SwitchRow {...styled} label="Reverse the ramp" property="reversed" />
      <ChoiceRow {...styled} label="Stretch" property="stretch" labels={STRETCH_LABELS} />
      {style.stretch === "percent-clip" && (
        <SliderRow {...styled} label="Clip each end" property="clip" range={[0, 20, 0.5]} unit=" %" />
      )}
      <Field inline label="Range" error={upsideDown ? "The minimum must be below the maximum." : undefined}>
        {(control) => (
          <div className="row" role="group" aria-label="Range" {...control}>
            {end("min", "Minimum")}
            {end("max", "Maximum")}
          </div>
        )}
      </Field>
    </>
  );
}

/** A switch and a colour for each category of a legend. */
export function CategoryRows({ item, style, legend }: Styled & { legend: Legend | undefined }) {
  const show = (label: string, shown: boolean) => {
    const others = style.hiddenCategories.filter((other) => other !== label);
    changeStyle(item, { hiddenCategories: shown ? others : [...others, label] });
  };
  const recolour = (label: string, colour: string) =>
    changeStyle(item, { categoryColours: [...new Map(style.categoryColours).set(label, colour)] });
  return legend?.entries
    .filter(({ isCategory }) => isCategory)
    .map(({ label, swatch }, index) => (
      <div key={index} className="row category">
        <ColourInput
          aria-label={`Colour of ${label}`}
          value={swatch.colour}
          onChange={(colour) => recolour(label, colour)}
        />
        <Checkbox
          label={label}
          value={!style.hiddenCategories.includes(label)}
          onChange={(shown) => show(label, shown)}
        />
      </div>
    ));
}
