import { useState } from "react";
import { useStepPreview } from "../../operations/hooks";
import { ResultNameField, StepDialog } from "../../operations/OperationDialog";
import { ParameterForm } from "../../operations/ParameterForm";
import { likelyReference } from "../../operations/references";
import { parameterOf, useStepForm, type OperationDialogProps, type StepForm } from "../../operations/use-step-form";
import { Notice, Warnings } from "../../ui/Notice";
import { Tabs } from "../../ui/Tabs";
import { ComparePane } from "./ComparePane";
import { EffectsPane } from "./EffectsPane";
import { LatticeFields } from "./LatticeFields";
import { changed, roughDuration, type Plan } from "./parts";
import { ResponsesPane } from "./ResponsesPane";
import "./cox.css";

const TABS = ["Model", "Sizes and samples", "Compare"] as const;
/** A fit that should take longer than this many seconds is warned of. */
const LONG = 30;

/** A new model starts with a Matérn field. */
function startingParams({ initial, replaces, operation }: OperationDialogProps) {
  if (replaces) return initial;
  const points = initial.points ?? likelyReference(operation.params.properties?.points, initial);
  return changed({ effects: { field: { type: "matern" } }, ...initial }, { points } as object);
}

export default function CoxDialog(props: OperationDialogProps) {
  const [initial] = useState(() => startingParams(props));
  const form = useStepForm({ ...props, initial });
  const [tab, setTab] = useState<(typeof TABS)[number]>("Model");
  const [compared, setCompared] = useState(props.replaces?.id);
  const preview = useStepPreview("lgcpPlan", form.params);
  // While a number is half typed, the last lattice and words stay.
  const [shown, setShown] = useState(preview.value);
  if (preview.value && preview.value !== shown) setShown(preview.value);
  const plan = shown?.fields as Plan | undefined;
  const seconds = plan?.fitSeconds ?? 0;

  // Models are built by trial, so the dialog stays open and turns to the comparison.
  const run: StepForm["run"] = async (options) => {
    const step = await form.run({ ...options, keepOpen: true });
    if (step) setCompared(step.id);
    if (step) setTab("Compare");
    return step;
  };
  const ofParts = form.problems.filter((problem) => ["effects", "responses"].includes(parameterOf(problem) ?? ""));
  const footer = (
    <>
      {ofParts.map(({ message }) => (
        <Notice key={message} level="error">
          {message}
        </Notice>
      ))}
      {seconds > LONG && ofParts.length === 0 && (
        <Notice level="warning">
          This fit will take {roughDuration(seconds)}. Cells twice as large are about six times as quick, and so is one
          field in place of two.
        </Notice>
      )}
      {plan && form.valid && seconds <= LONG && <span className="faint clip">Takes {roughDuration(seconds)}.</span>}
    </>
  );

  return (
    <StepDialog form={{ ...form, run }} width={460} height={690} runLabel="Fit" closeLabel="Close" footer={footer}>
      <Tabs label="Cox model" tabs={TABS} value={tab} onChange={setTab} />
      <div className="stack cox-pane" hidden={tab !== "Model"}>
        <ParameterForm form={form} only={["points", "formula"]} />
        <LatticeFields form={form} plan={plan} sentence={shown?.presentation.summary[0]} />
        <Warnings warnings={preview.value?.warnings ?? []} />
        <EffectsPane form={form} plan={plan} />
        <details open={"grid" in form.params || undefined}>
          <summary>Advanced</summary>
          <div className="stack">
            <ParameterForm form={form} only={["grid", "subdivide"]} />
            <ResultNameField form={form} />
          </div>
        </details>
      </div>
      <div className="stack cox-pane" hidden={tab !== "Sizes and samples"}>
        <ResponsesPane form={form} plan={plan} />
      </div>
      {tab === "Compare" && (
        <div className="stack cox-pane">
          <ComparePane id={compared} onChoose={setCompared} />
        </div>
      )}
    </StepDialog>
  );
}
