import type { ReactNode } from "react";
import type { Problem } from "../../../core/errors";
import { openOperation } from "../../operations/actions";
import { ResultNameField, StepDialog } from "../../operations/OperationDialog";
import { ParameterForm } from "../../operations/ParameterForm";
import type { Shown } from "../../operations/hooks";
import type { Params } from "../../operations/schema";
import type { StepForm } from "../../operations/use-step-form";
import type { Loaded } from "../../state/use-async";
import { Notice, Spinner, Warnings } from "../../ui/Notice";
import { Tabs } from "../../ui/Tabs";
import { only } from "./estimators";
import "./rho.css";

const VIEWS = { "One covariate": "rhohat", "Two covariates": "rho2hat", "All the evidence": "rhoScreen" } as const;
type View = keyof typeof VIEWS;
const TABS = Object.keys(VIEWS) as View[];

/** The parameters that mean the same in every view. */
export const studyOf = (params: Params): Params => only(params, ["points", "model", "baseline", "subset", "network"]);

function openView(view: View, params: Params): void {
  const first = params.covariate ?? (params.covariates as readonly string[] | undefined)?.[0];
  const carried = { rhohat: { covariate: first }, rho2hat: { covariates: [first] }, rhoScreen: {} };
  openOperation(VIEWS[view], { ...studyOf(params), ...(first ? carried[VIEWS[view]] : {}) });
}

interface RhoFrameProps {
  readonly form: StepForm;
  /** The parameters that `children` have controls for, or that have no use now. The rest fold away. */
  readonly shown: readonly string[];
  readonly children: ReactNode;
}

/** What the three views of ρ share: the tabs between them, the folded options and the buttons. */
export function RhoFrame({ form, shown, children }: RhoFrameProps) {
  const view = TABS.find((tab) => VIEWS[tab] === form.operation.id) ?? TABS[0];
  // A model brings its own points.
  const setParam: StepForm["setParam"] = (key, value) => {
    form.setParam(key, value);
    if (key === "model" && value !== undefined) form.setParam("points", undefined);
  };
  return (
    <StepDialog form={form} width={520} height={720}>
      <div className="rho">
        {!form.replaces && (
          <Tabs
            label="View"
            tabs={TABS}
            value={view}
            onChange={(next) => next !== view && openView(next, form.params)}
          />
        )}
        {children}
        <ParameterForm form={{ ...form, setParam }} except={form.params.model ? [...shown, "model"] : shown} />
        <ResultNameField form={form} />
      </div>
    </StepDialog>
  );
}

/** The points, or the model that stands in for them. */
export const sourceKey = ({ model }: Params): string => (model ? "model" : "points");

export const hasSource = ({ points, model }: Params): boolean => Boolean(points ?? model);

interface PreviewProps {
  readonly preview: Loaded<Shown>;
  /** Shown until there is something to preview. */
  readonly prompt: string;
  readonly height: number;
  readonly children: ReactNode;
}

/** Keeps the picture's place, so that the controls below do not jump. An out-of-date picture fades. */
export function Preview({ preview: { latest, loading, problem }, prompt, height, children }: PreviewProps) {
  return (
    <div className="rho-preview" style={{ minHeight: height }} aria-busy={loading}>
      {latest ? children : <Placeholder loading={loading} problem={problem} prompt={prompt} />}
    </div>
  );
}

function Placeholder({ loading, problem, prompt }: { loading: boolean; problem?: Problem; prompt: string }) {
  return (
    <div className="rho-placeholder">
      {problem ? (
        <Notice level="error">{problem.message}</Notice>
      ) : loading ? (
        <Spinner label="Estimating" />
      ) : (
        <span className="faint">{prompt}</span>
      )}
    </div>
  );
}

/** The first `count` sentences of a preview, and its warnings. */
export function Findings({ shown, count }: { shown: Shown | undefined; count: number }) {
  if (!shown) return null;
  return (
    <>
      <p className="rho-findings">{shown.presentation.summary.slice(0, count).join(" ")}</p>
      <Warnings warnings={shown.warnings} />
    </>
  );
}
