import { useState } from "react";
import { formulaText, type Formula } from "../../../core/formula/formula";
import { ExpressionEditor, surfaceNames } from "../../operations/ExpressionEditor";
import { ResultNameField, StepDialog } from "../../operations/OperationDialog";
import { ParameterForm } from "../../operations/ParameterForm";
import { likelyReference, referenceChoices } from "../../operations/references";
import { withValue, type Params } from "../../operations/schema";
import { parameterOf, useStepForm, type OperationDialogProps } from "../../operations/use-step-form";
import { operationById, useItems } from "../../state/project";
import { Field } from "../../ui/Field";
import { Select } from "../../ui/inputs";
import { FIT_CHOICES, choiceOf, placedOrUnused, withChoice, type FitChoice } from "./fit-methods";
import { ModelPreview } from "./ModelPreview";
import { PLAIN, SMOOTH, hasSmooths, readFormula, unknownsIn, withShapeFor } from "./term-editing";
import { TermBuilder, useEvidence } from "./TermBuilder";
import { forUnknowns } from "./unknown-terms";
import { UnknownFields } from "./UnknownFields";

const textOf = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);

export default function ModelDialog(props: OperationDialogProps) {
  const schema = props.operation.params.properties?.points ?? {};
  const [first] = useState(() => {
    const given = readFormula(textOf(props.initial.formula) ?? "");
    const method = choiceOf(props.operation.id, props.initial, given !== null && hasSmooths(given.formula));
    const points = withValue({}, "points", given?.response ? undefined : likelyReference(schema, {}));
    return { method, params: { formula: "~ 1", ...points, ...method.sets, ...props.initial } };
  });
  const [method, setMethod] = useState(first.method);
  const form = useStepForm({ ...props, operation: operationById(method.op) ?? props.operation, initial: first.params });
  const { params, problems } = form;
  const items = useItems();
  const marks = textOf(params.marks);
  const evidence = useEvidence(marks);
  const text = textOf(params.formula) ?? "";
  const covariates = Array.isArray(params.covariates) ? params.covariates.map(String) : undefined;
  const parsed = readFormula(text, covariates);
  const points = parsed?.response ?? textOf(params.points);
  const names = [...(marks ? [{ name: marks, detail: "type of point" }] : []), ...surfaceNames(items)];
  const known = [...names, ...evidence].map(({ name }) => name);
  const unknownsKey = ["over", "start"].find((key) => method.sets?.[key]);

  // A name before the "~" is the choice of points, so the list follows it, and it follows the list.
  const withText = (others: Params, next: string): Params => {
    const read = readFormula(next, covariates);
    const changed = withValue({ ...others, formula: next }, "points", read?.response ?? points);
    if (!read || !unknownsKey || !(unknownsKey in others)) return changed;
    return { ...changed, [unknownsKey]: forUnknowns(others[unknownsKey], unknownsIn(read.formula, known)) };
  };
  const withFormula = (others: Params, formula: Formula) => withText(others, formulaText(formula, parsed?.response));
  const setPoints = (name: string | undefined) => {
    const formula = parsed?.response ? formulaText(parsed.formula, name) : text;
    form.setParams(withValue({ ...params, formula }, "points", name));
  };
  const choose = (next: FitChoice) => {
    const chosen = withChoice(params, next, operationById(next.op)?.params ?? {});
    const numeric = evidence.filter((one) => one.numeric).map(({ name }) => name);
    const [from, to] = next.id === "additive" ? [PLAIN, SMOOTH] : [SMOOTH, PLAIN];
    const reshaped = parsed && [method.id, next.id].includes("additive");
    setMethod(next);
    form.setParams(reshaped ? withFormula(chosen, withShapeFor(parsed.formula, numeric, from, to)) : chosen);
  };
  const errorOf = (key: string) => problems.find((problem) => parameterOf(problem) === key);
  const methodForm = {
    ...form,
    setParam: (key: string, value: unknown) => form.setParam(key, value ?? method.sets?.[key]),
  };
  const placed = ["formula", "points", unknownsKey, ...(method.shows ?? [])];
  const unplaced = placedOrUnused(method, params).filter((key) => !placed.includes(key));
  const unknowns = parsed ? unknownsIn(parsed.formula, known) : [];

  return (
    <StepDialog form={form} width={540} height={680}>
      <Field label="Points" inline error={errorOf("points")?.message}>
        {(control) => (
          <Select {...control} value={points} choices={referenceChoices(schema, items)} onChange={setPoints} />
        )}
      </Field>
      <Field label="Method" inline help={method.when} error={unplaced.map(errorOf).find(Boolean)?.message}>
        {(control) => (
          <Select
            {...control}
            value={method}
            choices={FIT_CHOICES.map((one) => ({ value: one, label: one.title }))}
            onChange={choose}
          />
        )}
      </Field>
      <Field
        label="Formula"
        help="Type in R's notation, or tick the evidence below. Each follows the other."
        error={errorOf("formula")?.message}
      >
        {(control) => (
          <ExpressionEditor
            {...control}
            data-autofocus
            language="formula"
            value={text}
            onChange={(next) => form.setParams(withText(params, next))}
            names={names}
            place={errorOf("formula")?.place}
          />
        )}
      </Field>
      <TermBuilder
        evidence={evidence}
        formula={parsed?.formula ?? null}
        usual={method.id === "additive" ? SMOOTH : PLAIN}
        onChange={(formula) => form.setParams(withFormula(params, formula))}
      />
      {unknownsKey && (
        <UnknownFields
          ranged={unknownsKey === "over"}
          {...{ unknowns, evidence }}
          values={forUnknowns(params[unknownsKey], unknowns)}
          formula={parsed?.formula ?? null}
          error={errorOf(unknownsKey)?.message}
          onChange={(values, formula) => {
            const changed = { ...params, [unknownsKey]: values };
            form.setParams(formula ? withFormula(changed, formula) : changed);
          }}
        />
      )}
      {method.shows && <ParameterForm key={method.id} form={methodForm} only={method.shows} />}
      <ModelPreview key={`preview ${method.id}`} op={method.op} params={form.valid ? params : null} />
      <ParameterForm form={form} except={["formula", "points", ...placedOrUnused(method, params)]} />
      <ResultNameField form={form} />
    </StepDialog>
  );
}
