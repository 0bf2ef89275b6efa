import { lazy, type ComponentType } from "react";
import type { OperationDialogProps } from "./use-step-form";

/**
 * Dialogs designed by hand, by operation id. Every other operation gets a generated one.
 * Load each with `lazy`, so that the window starts without it.
 */
export const CUSTOM_DIALOGS: Readonly<Record<string, ComponentType<OperationDialogProps> | undefined>> = {
  simulate: lazy(() => import("../dialogs/simulation/SimulationDialog")),
  prospect: lazy(() => import("../prospecting/GuidedDialog")),
  crossValidate: lazy(() => import("../prospecting/LeaderboardDialog")),
};
