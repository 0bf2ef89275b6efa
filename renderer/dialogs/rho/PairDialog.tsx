import { useMemo, useState } from "react";
import { withUnit } from "../../../core/presentation/format";
import type { HeatMap } from "../../../core/presentation/types";
import { ChartView } from "../../charts/ChartView";
import { useStepPreview } from "../../operations/hooks";
import { ParameterForm } from "../../operations/ParameterForm";
import { isEvidence, likelyReference, numericalChoices } from "../../operations/references";
import type { Params } from "../../operations/schema";
import { parameterOf, useStepForm, type OperationDialogProps } from "../../operations/use-step-form";
import { useItems, useSession } from "../../state/project";
import { Field } from "../../ui/Field";
import { Checkbox, Select } from "../../ui/inputs";
import { without } from "./estimators";
import { Findings, Preview, RhoFrame, hasSource, sourceKey } from "./RhoFrame";
import { FactorSlider, rounded } from "./Smoothing";

const CHART_HEIGHT = 340;
const METHODS = [
  { value: "ratio", label: "Kernel, ratio" },
  { value: "reweight", label: "Kernel, reweight" },
];
/** A log scale shows this many factors of ten. */
const DECADES = 3;

/** Keeps the numerical covariates that were given, and makes up the pair from the evidence. */
function withPair({ initial, operation }: OperationDialogProps): Params {
  const { items } = useSession.getState();
  const namesOf = (some: typeof items) =>
    numericalChoices(some).flatMap(({ value, disabled }) => (disabled ? [] : value));
  const given = ((initial.covariates ?? []) as readonly string[]).filter((name) => namesOf(items).includes(name));
  const points = hasSource(initial) ? undefined : likelyReference(operation.params.properties?.points, {});
  const covariates = [...new Set([...given, ...namesOf(items.filter(isEvidence))])].slice(0, 2);
  return { ...initial, ...(points && { points }), covariates };
}

function onLogScale(chart: HeatMap): HeatMap {
  const top = chart.values.reduce((most, value) => (value > most ? value : most), 0);
  return { ...chart, value: { ...chart.value, log: true, view: [top / 10 ** DECADES, top] } };
}

/** ρ against two covariates, as a heat map. */
export default function PairDialog(props: OperationDialogProps) {
  const [initial] = useState(() => (props.replaces ? props.initial : withPair(props)));
  const form = useStepForm({ ...props, initial });
  const { params } = form;
  const covariates = params.covariates as readonly string[];
  const choices = numericalChoices(useItems());
  const preview = useStepPreview("rho2hat", hasSource(params) ? { ...without(params, ["at"]), n: 2 } : null);
  const [log, setLog] = useState(false);
  const heatMap = preview.latest?.presentation.charts?.[0] as HeatMap | undefined;
  const chart = useMemo(() => (heatMap && log ? onLogScale(heatMap) : heatMap), [heatMap, log]);
  const [first, second] = (preview.latest?.fields.bandwidth ?? []) as readonly number[];
  const bandwidths = chart ? `${withUnit(first, chart.x.unit, 3)} and ${withUnit(second, chart.y.unit, 3)}` : "";

  const choose = (axis: number, name: string) => {
    const pair = name === covariates[1 - axis] ? covariates.toReversed() : covariates.with(axis, name);
    form.setParams({ ...without(params, ["bw", "at"]), covariates: pair });
  };
  const error = form.problems.find((problem) => parameterOf(problem) === "covariates")?.message;
  return (
    <RhoFrame form={form} shown={["points", "covariates", "method", "adjust"]}>
      <div className="rho-inputs">
        <ParameterForm form={form} only={[sourceKey(params)]} />
        {["First covariate", "Second covariate"].map((label, axis) => (
          <Field key={label} label={label} error={axis === 0 ? error : undefined}>
            {(control) => (
              <Select {...control} choices={choices} value={covariates[axis]} onChange={(name) => choose(axis, name)} />
            )}
          </Field>
        ))}
      </div>
      <Preview preview={preview} height={CHART_HEIGHT} prompt="Choose the points.">
        {chart && <ChartView chart={chart} height={CHART_HEIGHT} />}
      </Preview>
      <Field label="Bandwidths" inline>
        {(control) => (
          <FactorSlider
            {...control}
            factor={Number(params.adjust ?? 1)}
            text={bandwidths}
            onChange={(factor) => form.setParam("adjust", factor === 1 ? undefined : rounded(factor))}
          />
        )}
      </Field>
      <Field label="Estimator" inline>
        {(control) => (
          <div className="rho-estimator">
            <Select
              {...control}
              choices={METHODS}
              value={String(params.method ?? "ratio")}
              onChange={(method) => form.setParam("method", method)}
            />
            <Checkbox label="Log scale" value={log} onChange={setLog} />
          </div>
        )}
      </Field>
      <Findings shown={preview.latest} count={2} />
    </RhoFrame>
  );
}
