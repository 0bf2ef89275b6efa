import { useState } from "react";
import type { OperationInfo } from "../../../core/api/operation-info";
import type { StepItem } from "../../../core/api/project-state";
import { quoteName } from "../../../core/expression/syntax";
import { StepDialog } from "../../operations/OperationDialog";
import { ParameterForm } from "../../operations/ParameterForm";
import type { Params } from "../../operations/schema";
import { useStepForm, type OperationDialogProps, type StepForm } from "../../operations/use-step-form";
import { operationById, useProject } from "../../state/project";
import { Button } from "../../ui/Button";
import { Field } from "../../ui/Field";
import { Select } from "../../ui/inputs";
import { Empty } from "../../ui/Notice";
import { useEvidence } from "../model/TermBuilder";
import { Candidates } from "./Candidates";
import "./model-selection.css";

const METHODS = [
  { value: "rankModels", label: "Rank all sub-models" },
  { value: "step", label: "Stepwise search" },
  { value: "drop1", label: "Drop each term" },
  { value: "add1", label: "Add each term" },
];

/** The parameters that another method takes too. */
function carriedOver(params: Params, { params: schema }: OperationInfo): Params {
  return Object.fromEntries(Object.entries(params).filter(([key]) => schema.properties?.[key]));
}

/** Fills the scope with all the project's evidence. */
function AllEvidenceButton({ form }: { form: StepForm }) {
  const names = useEvidence()
    .filter(({ detail }) => detail !== "coordinate")
    .map(({ name }) => quoteName(name));
  return <Button onClick={() => form.setParam("scope", ["~ .", ...names].join(" + "))}>Try all the evidence</Button>;
}

export default function SelectionDialog({ operation: first, initial, replaces, onClose }: OperationDialogProps) {
  const [operation, setOperation] = useState(first);
  // Running a method again changes the step that it made, so that trials do not pile up in the project.
  const [made, setMade] = useState<Readonly<Record<string, string | undefined>>>({ [first.id]: replaces?.id });
  const step: StepItem | undefined = useProject()?.steps.find(({ id }) => id === made[operation.id]);
  const form = useStepForm({ operation, initial, replaces: step, onClose });
  const run: StepForm["run"] = async (options) => {
    const finished = await form.run({ ...options, keepOpen: true });
    if (finished) setMade({ ...made, [operation.id]: finished.id });
    return finished;
  };
  const choose = (id: string) => {
    const next = operationById(id) ?? operation;
    setOperation(next);
    form.setParams(carriedOver(form.params, next));
  };
  const framed = { ...form, run, operation: { ...operation, title: "Model selection" } };

  return (
    <StepDialog form={framed} width={1110} height={680} runLabel="Compare" closeLabel="Close">
      <div className="selection-layout">
        <div className="stack selection-settings">
          <Field label="Method" help={operation.help}>
            {(control) => <Select {...control} value={operation.id} choices={METHODS} onChange={choose} />}
          </Field>
          <ParameterForm key={operation.id} form={form} only={["model", "scope"]} />
          {operation.params.properties?.scope && <AllEvidenceButton form={form} />}
          <ParameterForm form={form} except={["model", "scope"]} />
        </div>
        {step && !step.stale ? (
          <Candidates key={step.id + step.ranAt} step={step} onAdopted={onClose} />
        ) : (
          <Empty title="No comparison yet">
            Choose a model and press Compare. Every candidate is fitted to the same points and ground.
          </Empty>
        )}
      </div>
    </StepDialog>
  );
}
