import { Play } from "lucide-react";
import { useEffect, useRef, type ReactNode } from "react";
import { chooseStudyArea } from "../layers/StudyAreaDialog";
import { JobProgress } from "../shell/Jobs";
import { isActiveJob, useSession } from "../state/project";
import { Button } from "../ui/Button";
import { Dialog } from "../ui/Dialog";
import { Field } from "../ui/Field";
import { TextInput } from "../ui/inputs";
import { Notice } from "../ui/Notice";
import { ParameterForm } from "./ParameterForm";
import { parameterOf, useStepForm, type OperationDialogProps, type StepForm } from "./use-step-form";

const NAME_PARAMETERS = ["as", "name"];

export function ResultNameField({ form }: { form: StepForm }) {
  const problem = form.problems.find((one) => NAME_PARAMETERS.includes(one.parameter ?? ""));
  return (
    <Field label="Name of the result" help="Formulas and later steps call it by this name." error={problem?.message}>
      {(control) => (
        <TextInput {...control} value={form.name} placeholder={form.suggestedName} onChange={form.setName} />
      )}
    </Field>
  );
}

interface StepDialogProps {
  readonly form: StepForm;
  readonly width?: number;
  readonly height?: number;
  readonly runLabel?: string;
  /** For a dialog that stays open with its result, where "Cancel" would mislead. */
  readonly closeLabel?: string;
  /** More buttons, at the left of the footer. */
  readonly footer?: ReactNode;
  readonly children: ReactNode;
}

/** The frame of an operation's dialog: it leaves the map in use, and has Run, progress and the problems of no field. */
export function StepDialog({
  form,
  runLabel = "Run",
  closeLabel = "Cancel",
  footer,
  children,
  ...size
}: StepDialogProps) {
  const { operation, replaces, running } = form;
  const job = useSession((session) => session.jobs.findLast(isActiveJob));
  // A run may be refused for a field that is scrolled out of sight.
  const footerMark = useRef<HTMLSpanElement>(null);
  useEffect(() => {
    if (!running)
      footerMark.current?.closest("form")?.querySelector(".field-error")?.scrollIntoView({ block: "nearest" });
  }, [running]);
  const general = form.problems.filter((problem) => {
    const key = parameterOf(problem) ?? "";
    return !operation.params.properties?.[key] && !NAME_PARAMETERS.includes(key);
  });
  const buttons = (
    <>
      {general.map(({ code, message }, index) => (
        <Notice
          key={index}
          level="error"
          action={code === "no-study-area" && <Button onClick={chooseStudyArea}>Set it…</Button>}
        >
          {message}
        </Notice>
      ))}
      {running && job ? <JobProgress job={job} /> : footer}
      <span ref={footerMark} className="spacer" />
      <Button onClick={form.onClose}>{running ? "Hide" : closeLabel}</Button>
      {replaces && !running && <Button onClick={() => form.run({ asNew: true })}>Run as new</Button>}
      <Button primary type="submit" icon={Play} disabled={running}>
        {runLabel}
      </Button>
    </>
  );
  const title = replaces ? `${operation.title}: ${replaces.title}` : operation.title;
  return (
    <Dialog
      title={title}
      topic={{ operation: operation.id }}
      modal={false}
      onClose={form.onClose}
      onSubmit={() => form.run()}
      footer={buttons}
      {...size}
    >
      {children}
    </Dialog>
  );
}

/** The dialog that any operation gets from its declaration. */
export function OperationDialog(props: OperationDialogProps) {
  const form = useStepForm(props);
  return (
    <StepDialog form={form} width={400}>
      <p className="operation-help">{props.operation.help}</p>
      <ParameterForm form={form} />
      {!props.operation.writesFile && <ResultNameField form={form} />}
    </StepDialog>
  );
}
