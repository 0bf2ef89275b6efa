import { SECTIONS, SECTION_TITLES, type Section } from "../../core/presentation/report-sections";
import { StepDialog } from "../operations/OperationDialog";
import { ParameterForm } from "../operations/ParameterForm";
import { useStepForm, type OperationDialogProps, type StepForm } from "../operations/use-step-form";
import { currentProject, operationById } from "../state/project";
import { Field } from "../ui/Field";
import { Checkbox, TextInput } from "../ui/inputs";
import "./report.css";

interface TicksProps {
  readonly form: StepForm;
  /** It lists ids. Left out, it means all of them. */
  readonly parameter: string;
  readonly label: string;
  readonly choices: readonly { readonly id: string; readonly title: string }[];
}

function Ticks({ form, parameter, label, choices }: TicksProps) {
  const all = choices.map(({ id }) => id);
  const ticked = (form.params[parameter] as string[] | undefined) ?? all;
  const tick = (id: string, on: boolean) => {
    const next = all.filter((other) => (other === id ? on : ticked.includes(other)));
    form.setParam(parameter, next.length === all.length ? undefined : next);
  };
  const problem = form.problems.find((one) => one.parameter === parameter);
  return (
    <Field label={label} error={problem && (ticked.length === 0 ? "Tick at least one." : problem.message)}>
      {(control) => (
        <div {...control} className="report-ticks" role="group" aria-label={label}>
          {choices.map(({ id, title }) => (
            <Checkbox key={id} label={title} value={ticked.includes(id)} onChange={(on) => tick(id, on)} />
          ))}
        </div>
      )}
    </Field>
  );
}

export default function ReportDialog(props: OperationDialogProps) {
  const form = useStepForm(props);
  const project = currentProject();
  const sections = SECTIONS.map((id: Section) => ({ id, title: SECTION_TITLES[id] }));
  const steps = (project?.steps ?? [])
    .filter(({ op, stale }) => !stale && !operationById(op)?.writesFile)
    .map(({ name, title }) => ({ id: name, title }));
  const text = (key: string) => (form.params[key] as string | undefined) ?? "";
  const setText = (key: string, value: string) => form.setParam(key, value || undefined);
  return (
    <StepDialog form={form} width={460} runLabel="Write report">
      <ParameterForm form={form} only={["path", "bothFormats"]} />
      <Field label="Title">
        {(control) => (
          <TextInput
            {...control}
            value={text("title")}
            placeholder={project?.title}
            onChange={(value) => setText("title", value)}
          />
        )}
      </Field>
      <Field label="Notes" help="They open the report. Credits come from the project's properties.">
        {(control) => (
          <textarea
            {...control}
            rows={3}
            value={text("notes")}
            onChange={({ target }) => setText("notes", target.value)}
          />
        )}
      </Field>
      <Ticks form={form} parameter="sections" label="Sections" choices={sections} />
      {steps.length > 0 && <Ticks form={form} parameter="include" label="Steps" choices={steps} />}
    </StepDialog>
  );
}
