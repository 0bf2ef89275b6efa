import { useState } from "react";
import { formatNumber, formatPValue } from "../../../core/presentation/format";
import { ChartView } from "../../charts/ChartView";
import { openOperation, runStep } from "../../operations/actions";
import { useStepPreview, type Shown } from "../../operations/hooks";
import { ParameterForm } from "../../operations/ParameterForm";
import { likelyReference } from "../../operations/references";
import { isEvidence } from "../../operations/references";
import type { Params } from "../../operations/schema";
import { useStepForm, type OperationDialogProps } from "../../operations/use-step-form";
import { currentProject, hasRole, isStep, isUsable, itemByName, useSession } from "../../state/project";
import { Button } from "../../ui/Button";
import { Findings, Preview, RhoFrame, hasSource, sourceKey, studyOf } from "./RhoFrame";

const CARD_HEIGHT = 118;

function distanceStepTo(name: string) {
  return currentProject()?.steps.find((step) => step.op === "distance" && step.params.to === name && isUsable(step));
}

/** Every surface and line layer but the study area, predicted maps, and lines whose distance is there already. */
function allEvidence(): string[] {
  return useSession
    .getState()
    .items.filter(isEvidence)
    .filter(
      (item) => hasRole(item, "surface") || (hasRole(item, "lines") && !isStep(item) && !distanceStepTo(item.name)),
    )
    .map(({ name }) => name);
}

/** Lines and points need a distance surface first. */
async function explore(name: string, params: Params): Promise<void> {
  const item = itemByName(name);
  const surface =
    item && !hasRole(item, "surface")
      ? (distanceStepTo(name) ?? (await runStep("distance", { to: name }, { quiet: true })))
      : { name };
  openOperation("rhohat", { ...studyOf(params), covariate: surface.name });
}

function Cards({ shown: { fields, presentation }, params }: { shown: Shown; params: Params }) {
  const [names, information, p] = [fields.covariates as string[], fields.information as number[], fields.p as number[]];
  return (
    <ol className="rho-cards" aria-label="Evidence, strongest first">
      {presentation.charts?.map((chart, i) => (
        <li key={names[i]}>
          <Button className="rho-card-title" title={`Explore ${chart.title}`} onClick={() => explore(names[i], params)}>
            <span className="clip">{chart.title}</span>
          </Button>
          <div className="rho-strength" title={`p ${p[i] < 1e-4 ? "" : "= "}${formatPValue(p[i])}`}>
            <meter aria-label="Information" max={information[0] || 1} value={information[i]} />
            {p[i] > 0.05 ? "no clear effect" : `${formatNumber(information[i], 2)} bits`}
          </div>
          <ChartView chart={chart} height={CARD_HEIGHT} compact />
        </li>
      ))}
    </ol>
  );
}

/** ρ for every piece of evidence, as small multiples, strongest first. */
export default function ScreenDialog(props: OperationDialogProps) {
  const [initial] = useState(() => {
    const points = hasSource(props.initial)
      ? undefined
      : likelyReference(props.operation.params.properties?.points, {});
    return { covariates: allEvidence(), ...(points && { points }), ...props.initial };
  });
  const form = useStepForm({ ...props, initial });
  const { params } = form;
  const count = (params.covariates as readonly string[] | undefined)?.length ?? 0;
  const preview = useStepPreview("rhoScreen", hasSource(params) && count > 0 ? params : null);
  return (
    <RhoFrame form={form} shown={["points", "covariates"]}>
      <div className="rho-inputs">
        <ParameterForm form={form} only={[sourceKey(params)]} />
      </div>
      <Preview preview={preview} height={CARD_HEIGHT + 50} prompt="Choose the points and some evidence.">
        {preview.latest && <Cards shown={preview.latest} params={params} />}
      </Preview>
      <Findings shown={preview.latest} count={Infinity} />
      <ParameterForm form={form} only={["covariates"]} />
    </RhoFrame>
  );
}
