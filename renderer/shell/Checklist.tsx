import { Circle, CircleCheck } from "lucide-react";
import type { ProjectState, StepItem } from "../../core/api/project-state";
import { runCommand } from "../commands/controls";
import { exportItem, mapModel, openOperation } from "../operations/actions";
import { hasRole, operationById, useProject, useSession } from "../state/project";
import { useWorkbench } from "../state/workbench";
import { Button } from "../ui/Button";
import { showPanel } from "./dock";

interface Stage {
  readonly title: string;
  readonly advice: string;
  readonly done: boolean;
  readonly start: () => unknown;
}

function searchToolbox(toolboxSearch: string): void {
  useWorkbench.setState({ toolboxSearch });
  showPanel("toolbox");
}

function stagesOf({ layers, steps, settings }: ProjectState): Stage[] {
  const fresh = steps.filter(({ stale }) => !stale);
  const last = (test: (step: StepItem) => unknown) => fresh.findLast(test);
  const model = last(({ info }) => info?.model && info.model !== "rho");
  const map = last(({ info }) => info?.intensity);
  const hasEvidence =
    layers.some((layer) => hasRole(layer, "raster")) || fresh.some((step) => hasRole(step, "surface"));
  return [
    {
      title: "Add deposits and geology",
      advice: "The known deposits as points, then faults, rock units and grids.",
      done: layers.length > 1 && layers.some((layer) => hasRole(layer, "points")),
      start: () => runCommand("layer.add"),
    },
    {
      title: "Set the study area",
      advice: "The ground that has been searched.",
      done: settings.studyArea !== undefined,
      start: () => runCommand("analysis.study-area"),
    },
    {
      title: "Make evidence",
      advice: "Such as the distance to the nearest fault.",
      done: hasEvidence,
      start: () => openOperation("distance"),
    },
    {
      title: "See what matters",
      advice: "A ρ curve shows how deposits follow one piece of evidence.",
      done: Boolean(model ?? last(({ info }) => info?.model)),
      start: () => openOperation("rhohat"),
    },
    {
      title: "Fit a model",
      advice: "Weigh several pieces of evidence together.",
      done: Boolean(model),
      start: () => openOperation("ppm"),
    },
    {
      title: "Map the prediction",
      advice: "Expected deposits per unit of area.",
      done: Boolean(map),
      start: () => (model ? mapModel(model) : openOperation("predict")),
    },
    {
      title: "Check the model",
      advice: "Test it against the deposits before you trust it.",
      done: fresh.some(({ op }) => /check|validation/i.test(operationById(op)?.group ?? "")),
      start: () => (model ? openOperation("checkModel", { model: model.name }) : searchToolbox("check")),
    },
    {
      title: "Export the map",
      advice: "A GeoTIFF for QGIS or a colleague.",
      done: fresh.some(({ op }) => operationById(op)?.writesFile),
      start: () => (map ? exportItem(map) : openOperation("export")),
    },
  ];
}

/** Leads a newcomer from data to a finished map. It ticks itself from what the project holds. */
export function ChecklistPanel() {
  const project = useProject();
  useSession((session) => session.operations);
  const stages = project ? stagesOf(project) : [];
  const next = stages.find(({ done }) => !done);
  return (
    <ol className="panel-body stages" aria-label="From data to map">
      {stages.map((stage) => (
        <li
          key={stage.title}
          className={stage.done ? "done" : undefined}
          aria-current={stage === next ? "step" : undefined}
        >
          <Button className="stage" title={stage.advice} onClick={stage.start}>
            {stage.done ? <CircleCheck size={14} role="img" aria-label="Done:" /> : <Circle size={14} aria-hidden />}
            <span>
              {stage.title}
              {stage === next && <small>{stage.advice}</small>}
            </span>
          </Button>
        </li>
      ))}
    </ol>
  );
}
