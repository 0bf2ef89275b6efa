import { FileJson, RefreshCw, SlidersHorizontal, Trash2, TriangleAlert } from "lucide-react";
import type { StepItem } from "../../core/api/project-state";
import { counted, formatNumber } from "../../core/presentation/format";
import { removeItems } from "../layers/tree-actions";
import { showPanel } from "../shell/dock";
import { exportRecipe } from "../shell/project-actions";
import { attempt } from "../state/messages";
import { operationById, useSession } from "../state/project";
import { useWorkbench } from "../state/workbench";
import { Button, IconButton } from "../ui/Button";
import { Empty } from "../ui/Notice";
import { editStep, rerunSteps, showResult } from "./actions";

const settingsText = ({ params }: StepItem) =>
  Object.entries(params)
    .map(([key, value]) => `${key}: ${typeof value === "string" ? value : JSON.stringify(value)}`)
    .join(", ");

function StepRow({ step }: { step: StepItem }) {
  const shown = useWorkbench((state) => state.resultId === step.id);
  const settings = settingsText(step);
  return (
    <tr aria-selected={shown} onDoubleClick={() => attempt(() => editStep(step))}>
      <td>
        <Button className="link" onClick={() => showResult(step.id)}>
          {step.title}
        </Button>
      </td>
      <td>{operationById(step.op)?.title ?? step.op}</td>
      <td className="fill faint" title={settings}>
        {settings}
      </td>
      <td title={step.stale ?? [new Date(step.ranAt).toLocaleString(), ...step.warnings].join("\n")}>
        {step.stale ? <span className="badge">out of date</span> : `${formatNumber(step.seconds, 2)} s `}
        {!step.stale && step.warnings.length > 0 && (
          <TriangleAlert
            className="warning-icon"
            size={12}
            role="img"
            aria-label={counted(step.warnings.length, "warning")}
          />
        )}
      </td>
      <td className="actions">
        <IconButton icon={SlidersHorizontal} label={`Settings of ${step.title}`} onClick={() => editStep(step)} />
        <IconButton icon={RefreshCw} label={`Run ${step.title} again`} onClick={() => rerunSteps([step.id])} />
        <IconButton icon={Trash2} label={`Remove ${step.title}`} onClick={() => removeItems(step.id)} />
      </td>
    </tr>
  );
}

export function HistoryPanel() {
  const steps = useSession((session) => session.project?.steps) ?? [];
  if (steps.length === 0) {
    return (
      <Empty title="No steps yet" action={<Button onClick={() => showPanel("toolbox")}>Open the Toolbox</Button>}>
        Every operation that you run is kept here with its settings, ready to be changed or run again.
      </Empty>
    );
  }
  return (
    <div className="panel">
      <div className="panel-bar">
        <span className="faint">{counted(steps.length, "step")}</span>
        <span className="spacer" />
        <Button icon={FileJson} onClick={exportRecipe}>
          Export as recipe…
        </Button>
      </div>
      <div className="panel-body table-view plain">
        <table aria-label="Steps">
          <thead>
            <tr>
              {["Result", "Operation", "Settings", "State", "Actions"].map((heading) => (
                <th key={heading}>{heading}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {steps.map((step) => (
              <StepRow key={step.id} step={step} />
            ))}
          </tbody>
        </table>
      </div>
    </div>
  );
}
