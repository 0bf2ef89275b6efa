import { Download, Map as MapIcon, RefreshCw, SlidersHorizontal } from "lucide-react";
import { Suspense } from "react";
import type { StepItem } from "../../core/api/project-state";
import { formatNumber } from "../../core/presentation/format";
import { editStep, exportItem, mapModel, rerunSteps } from "../operations/actions";
import { useStepResult } from "../operations/hooks";
import { showPanel } from "../shell/dock";
import { drawnAs, hasRole, operationById, useSession } from "../state/project";
import { activate, useWorkbench } from "../state/workbench";
import { Button } from "../ui/Button";
import { Select } from "../ui/inputs";
import { Boundary, Empty, Notice, Spinner } from "../ui/Notice";
import { RESULT_EXTENSIONS, type ResultExtension } from "./extensions";
import { PresentationView } from "./PresentationView";

const stepLabel = (step: StepItem) => `${step.title} · ${operationById(step.op)?.title ?? step.op}`;

function appliesTo({ op, info, stale }: StepItem, { ops, families }: ResultExtension): boolean {
  const family = info?.model;
  return !stale && Boolean(ops?.includes(op) || (family && families?.some((one) => one === "*" || one === family)));
}

function StepResult({ step }: { step: StepItem }) {
  const { value: result, problem, loading } = useStepResult(step);
  const extensions = (place: ResultExtension["place"]) =>
    result &&
    RESULT_EXTENSIONS.filter((extension) => extension.place === place && appliesTo(step, extension)).map(
      ({ component: Extension }, index) => (
        <Boundary key={index}>
          <Suspense>
            <Extension step={step} result={result} />
          </Suspense>
        </Boundary>
      ),
    );
  const rerun = (
    <Button icon={RefreshCw} onClick={() => rerunSteps([step.id])}>
      Run again
    </Button>
  );

  return (
    <div className="panel-body padded result" data-result={step.name} data-autofocus tabIndex={-1}>
      <div className="row wrap">
        {!step.stale && hasRole(step, "model") && (
          <Button primary icon={MapIcon} onClick={() => mapModel(step)}>
            Map this
          </Button>
        )}
        {!step.stale && drawnAs(step) && (
          <Button icon={Download} onClick={() => exportItem(step)}>
            Export…
          </Button>
        )}
        {extensions("actions")}
        <Button icon={SlidersHorizontal} onClick={() => editStep(step)}>
          Settings…
        </Button>
      </div>
      {step.stale && (
        <Notice level="warning" action={rerun}>
          <strong>Out of date.</strong> {step.stale}
        </Notice>
      )}
      {loading && <Spinner />}
      {problem && !step.stale && <Notice level="error">{problem.message}</Notice>}
      {result && (
        <div className={step.stale ? "stack outdated" : "stack"}>
          <PresentationView
            presentation={result.presentation}
            warnings={result.warnings}
            item={step.stale ? undefined : step}
          />
          {extensions("sections")}
          <p className="faint">Computed in {formatNumber(result.seconds, 2)} s.</p>
        </div>
      )}
    </div>
  );
}

export function ResultsPanel() {
  const steps = useSession((session) => session.project?.steps) ?? [];
  const resultId = useWorkbench((state) => state.resultId);
  const step = steps.find(({ id }) => id === resultId) ?? steps.at(-1);
  if (!step) {
    return (
      <Empty title="No results yet" action={<Button onClick={() => showPanel("toolbox")}>Open the Toolbox</Button>}>
        Run an operation, and its tables and figures appear here.
      </Empty>
    );
  }
  const choices = steps.map((one) => ({ value: one.id, label: stepLabel(one) }));
  return (
    <div className="panel">
      <div className="panel-bar">
        <Select aria-label="Result shown" value={step.id} choices={choices} onChange={activate} />
      </div>
      <StepResult key={step.id} step={step} />
    </div>
  );
}
