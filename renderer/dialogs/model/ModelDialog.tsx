import { useState } from "react";
import { formulaText, type Formula } from "../../../core/formula/formula";
import { ExpressionEditor, surfaceNames } from "../../operations/ExpressionEditor";
import { useStepPreview } from "../../operations/hooks";
import { ResultNameField, StepDialog } from "../../operations/OperationDialog";
import { ParameterForm } from "../../operations/ParameterForm";
import { likelyReference, referenceChoices } from "../../operations/references";
import { withValue, type Params } from "../../operations/schema";
import { parameterOf, useStepForm, type OperationDialogProps } from "../../operations/use-step-form";
import { useItems } from "../../state/project";
import { Field, Section } from "../../ui/Field";
import { Checkbox, Select } from "../../ui/inputs";
import { Notice, Spinner, Warnings } from "../../ui/Notice";
import { readFormula } from "./term-editing";
import { TermBuilder, useEvidence } from "./TermBuilder";

/** A fit that takes longer than this is not repeated at every change, unless the user asks. */
const QUICK_SECONDS = 3;

const textOf = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);

/** What the model would say, fitted as the formula changes. */
function Preview({ params }: { params: Params | null }) {
  const [choice, setChoice] = useState<boolean>();
  const [slow, setSlow] = useState(false);
  const live = choice ?? !slow;
  const { value, latest, problem, loading } = useStepPreview("ppm", live ? params : null);
  if (value && value.seconds > QUICK_SECONDS && !slow) setSlow(true);
  const actions = (
    <span className="row">
      {loading && <Spinner label="Fitting" />}
      <Checkbox label="Fit as I type" value={live} onChange={setChoice} />
    </span>
  );
  return (
    <Section title="Preview" actions={actions}>
      <div className={value ? "stack tight model-preview" : "stack tight model-preview waiting"}>
        {problem && <Notice level="error">{problem.message}</Notice>}

        {latest?.presentation.summary.slice(0, -1).map((sentence, index) => (
          <p key={index}>{sentence}</p>
        ))}
        {latest && <Warnings warnings={latest.warnings} />}
        {!live && slow && <p>This model takes a while to fit, so the preview is off.</p>}
      </div>
    </Section>
  );
}

export default function ModelDialog(props: OperationDialogProps) {
  const schema = props.operation.params.properties?.points ?? {};
  const [initial] = useState(() => {
    const named = readFormula(textOf(props.initial.formula) ?? "")?.response;
    return {
      formula: "~ 1",
      ...withValue({}, "points", named ? undefined : likelyReference(schema, {})),
      ...props.initial,
    };
  });
  const form = useStepForm({ ...props, initial });
  const { params, problems } = form;
  const items = useItems();
  const marks = textOf(params.marks);
  const evidence = useEvidence(marks);
  const text = textOf(params.formula) ?? "";
  const covariates = Array.isArray(params.covariates) ? params.covariates.map(String) : undefined;
  const parsed = readFormula(text, covariates);
  const points = parsed?.response ?? textOf(params.points);

  // A name before the "~" is the choice of points, so the list follows it, and it follows the list.
  const setText = (next: string) => {
    const chosen = readFormula(next, covariates)?.response ?? points;
    form.setParams(withValue({ ...params, formula: next }, "points", chosen));
  };
  const setFormula = (formula: Formula) => setText(formulaText(formula, parsed?.response));
  const setPoints = (name: string | undefined) => {
    const formula = parsed?.response ? formulaText(parsed.formula, name) : text;
    form.setParams(withValue({ ...params, formula }, "points", name));
  };
  const problemOf = (key: string) => problems.find((problem) => parameterOf(problem) === key);
  const names = [...(marks ? [{ name: marks, detail: "type of point" }] : []), ...surfaceNames(items)];

  return (
    <StepDialog form={form} width={540} height={680}>
      <Field label="Points" inline error={problemOf("points")?.message}>
        {(control) => (
          <Select {...control} value={points} choices={referenceChoices(schema, items)} onChange={setPoints} />
        )}
      </Field>
      <Field
        label="Formula"
        help="Type in R's notation, or tick the evidence below. Each follows the other."
        error={problemOf("formula")?.message}
      >
        {(control) => (
          <ExpressionEditor
            {...control}
            data-autofocus
            language="formula"
            value={text}
            onChange={setText}
            names={names}
            place={problemOf("formula")?.place}
          />
        )}
      </Field>
      <TermBuilder evidence={evidence} formula={parsed?.formula ?? null} onChange={setFormula} />
      <Preview params={form.valid ? params : null} />
      <ParameterForm form={form} except={["formula", "points"]} />
      <ResultNameField form={form} />
    </StepDialog>
  );
}
