import { useState } from "react";
import { useStepPreview } from "../../operations/hooks";
import { ResultNameField, StepDialog } from "../../operations/OperationDialog";
import { ParameterForm } from "../../operations/ParameterForm";
import { useStepForm, type OperationDialogProps } from "../../operations/use-step-form";
import { Notice, Warnings } from "../../ui/Notice";
import { Tabs } from "../../ui/Tabs";
import { Conditions } from "./Conditions";
import { EnvelopePane } from "./EnvelopePane";
import { Realisations } from "./Realisations";
import { RegionCounts } from "./RegionCounts";
import { MAX_PREVIEWED, previewParams, startingParams } from "./settings";
import { SourceFields } from "./SourceFields";
import "./simulation.css";

const TABS = ["Realisations", "Counts in a region", "Envelope"] as const;

export default function SimulationDialog(props: OperationDialogProps) {
  const [initial] = useState(() => startingParams(props.initial, props.replaces !== undefined));
  const form = useStepForm({ ...props, initial });
  const [tab, setTab] = useState<(typeof TABS)[number]>("Realisations");
  const wanted = previewParams(form.params);
  const preview = useStepPreview("simulate", wanted);
  const told = form.problems.some(({ message }) => message === preview.problem?.message);
  const tooMany = Number(form.params.nsim) > MAX_PREVIEWED || preview.problem?.code === "over-point-limit";

  return (
    <StepDialog form={form} width={400} height={680} runLabel="Add to the project">
      <SourceFields form={form} />
      <Conditions form={form} preview={preview} />
      {tooMany && (
        <Notice level="info">
          That is too many points to preview. Use fewer patterns, or add it to the project to run it.
        </Notice>
      )}
      {preview.problem && !told && !tooMany && <Notice level="error">{preview.problem.message}</Notice>}
      <Warnings warnings={preview.value?.warnings ?? []} />
      <Tabs label="Simulation" tabs={TABS} value={tab} onChange={setTab} />
      <div className="stack simulation-pane" hidden={tab !== "Realisations"}>
        <Realisations form={form} preview={preview} />
      </div>
      <div className="stack simulation-pane" hidden={tab !== "Counts in a region"}>
        <RegionCounts form={form} preview={preview} />
      </div>
      <div className="stack simulation-pane" hidden={tab !== "Envelope"}>
        <EnvelopePane form={form} />
      </div>
      <details>
        <summary>Advanced</summary>
        <div className="stack">
          <ParameterForm form={form} only={["region", "compare", "seed"]} />
          <ResultNameField form={form} />
        </div>
      </details>
    </StepDialog>
  );
}
