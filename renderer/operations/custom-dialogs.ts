import { lazy, type ComponentType } from "react";
import type { OperationDialogProps } from "./use-step-form";

export const SELECTION_OPERATIONS = ["rankModels", "step", "drop1", "add1"];
const ModelDialog = lazy(() => import("../dialogs/model/ModelDialog"));
const SelectionDialog = lazy(() => import("../dialogs/model-selection/SelectionDialog"));

/**
 * Dialogs designed by hand, by operation id. Every other operation gets a generated one.
 * Load each with `lazy`, so that the window starts without it.
 */
export const CUSTOM_DIALOGS: Readonly<Record<string, ComponentType<OperationDialogProps> | undefined>> = {
  ...Object.fromEntries(["ppm", "slrm", "profilepl", "ippm", "locppm"].map((id) => [id, ModelDialog])),
  ...Object.fromEntries(SELECTION_OPERATIONS.map((id) => [id, SelectionDialog])),
  report: lazy(() => import("../report/ReportDialog")),
  rhohat: lazy(() => import("../dialogs/rho/CurveDialog")),
  rho2hat: lazy(() => import("../dialogs/rho/PairDialog")),
  rhoScreen: lazy(() => import("../dialogs/rho/ScreenDialog")),
  lgcp: lazy(() => import("../dialogs/cox/CoxDialog")),
  simulate: lazy(() => import("../dialogs/simulation/SimulationDialog")),
  prospect: lazy(() => import("../prospecting/GuidedDialog")),
  crossValidate: lazy(() => import("../prospecting/LeaderboardDialog")),
};
