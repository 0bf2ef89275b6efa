import { lazy, type ComponentType } from "react";
import type { ResponseOf } from "../../core/api/contract";
import type { StepItem } from "../../core/api/project-state";
import { SELECTION_OPERATIONS } from "../operations/custom-dialogs";

export interface ResultExtensionProps {
  readonly step: StepItem;
  readonly result: ResponseOf<"steps.result">;
}

/** Something more in the result of an up-to-date step that has one of these operations or model families. */
export interface ResultExtension {
  readonly ops?: readonly string[];
  /** "*" stands for every model. */
  readonly families?: readonly string[];
  /** Among the buttons at the top, or below the tables and figures. */
  readonly place: "actions" | "sections";
  /** Load it with `lazy`, so that the window starts without it. */
  readonly component: ComponentType<ResultExtensionProps>;
}

/** Buttons stand in this order, which is that of the work. */
export const RESULT_EXTENSIONS: readonly ResultExtension[] = [
  {
    ops: SELECTION_OPERATIONS,
    place: "actions",
    component: lazy(() => import("../dialogs/model-selection/CandidatesButton")),
  },
  { families: ["cox"], place: "actions", component: lazy(() => import("../dialogs/cox/CoxMaps")) },
  { ops: ["checkModel", "envelope"], place: "actions", component: lazy(() => import("../dialogs/cox/CoxOffer")) },
  { families: ["poisson"], place: "actions", component: lazy(() => import("../dialogs/model/ModelActions")) },
  { families: ["local"], place: "actions", component: lazy(() => import("../dialogs/other-fits/LocalMaps")) },
  { families: ["poisson"], place: "sections", component: lazy(() => import("../dialogs/model-maps/ModelMaps")) },
  { ops: ["prospect"], place: "actions", component: lazy(() => import("../prospecting/GuidedButtons")) },
  { ops: ["predict"], families: ["*"], place: "actions", component: lazy(() => import("../prospecting/JudgeButtons")) },
  { families: ["*"], place: "actions", component: lazy(() => import("../dialogs/simulation/SimulateButton")) },
  { families: ["poisson"], place: "actions", component: lazy(() => import("../dialogs/other-fits/BootstrapButton")) },
  { families: ["*"], place: "actions", component: lazy(() => import("../dialogs/model-maps/TerrainButton")) },
  { ops: ["targets"], families: ["*"], place: "actions", component: lazy(() => import("../report/ReportButton")) },
];
