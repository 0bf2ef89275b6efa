import { Layers } from "lucide-react";
import { useMemo, useState } from "react";
import type { XyChart } from "../../../core/presentation/types";
import { ChartView, type Range } from "../../charts/ChartView";
import { useStepPreview, type Shown } from "../../operations/hooks";
import { ParameterForm } from "../../operations/ParameterForm";
import type { Params } from "../../operations/schema";
import { useStepForm, type OperationDialogProps, type StepForm } from "../../operations/use-step-form";
import { itemByName } from "../../state/project";
import { Button } from "../../ui/Button";
import { Field } from "../../ui/Field";
import { Checkbox, Select } from "../../ui/inputs";
import { openMenu } from "../../ui/Menu";
import { Notice } from "../../ui/Notice";
import {
  ESTIMATORS,
  estimatorOf,
  overlaid,
  unusedBy,
  withCovariate,
  withEstimator,
  without,
  type Estimator,
} from "./estimators";
import { CategoryHighlight, RangeHighlight } from "./Highlight";
import { Findings, Preview, RhoFrame, hasSource, sourceKey } from "./RhoFrame";
import { Smoothing } from "./Smoothing";

const CHART_HEIGHT = 270;
const CATEGORY_HEIGHT = 240;
const MAX_OVERLAYS = 4;
const OWN_CONTROLS = ["points", "covariate", "smoother", "method", "bw", "span", "breaks"];
const CHOICES = ESTIMATORS.map((estimator) => ({ value: estimator, label: estimator.label }));

const curveOf = (shown: Shown | undefined) => shown?.presentation.charts?.[0] as XyChart | undefined;
const isCategorical = (name: unknown) => (itemByName(String(name))?.info?.scale?.type ?? "number") !== "number";

/** A preview has no need of the values to report, and the bootstrap is too slow for a slider. */
function previewOf(params: Params): Params | null {
  if (!params.covariate || !hasSource(params)) return null;
  return {
    ...without(params, ["at", "from", "to", "n", "bootstrap"]),
    ...(isCategorical(params.covariate) ? {} : { n: 2 }),
  };
}

/** The curves of the other estimators, and why any has none. */
function useOverlays(params: Params | null, estimators: readonly Estimator[]) {
  const request = (i: number) => (params && estimators[i] ? withEstimator(params, estimators[i]) : null);
  const previews = [
    useStepPreview("rhohat", request(0)),
    useStepPreview("rhohat", request(1)),
    useStepPreview("rhohat", request(2)),
    useStepPreview("rhohat", request(3)),
  ];
  const [a, b, c, d] = previews.map(({ latest }) => curveOf(latest));
  const curves = useMemo(
    () => [a, b, c, d].flatMap((chart, i) => (chart && estimators[i] ? [[estimators[i], chart] as const] : [])),
    [a, b, c, d, estimators],
  );
  return {
    curves,
    problems: previews.flatMap(({ problem }, i) => (problem ? `${estimators[i].label}: ${problem.message}` : [])),
  };
}

interface EstimatorRowProps {
  readonly form: StepForm;
  readonly others: readonly Estimator[];
  readonly onOthers: (others: readonly Estimator[]) => void;
  readonly log: boolean;
  readonly onLog: (log: boolean) => void;
}

function EstimatorRow({ form, others, onOthers, log, onLog }: EstimatorRowProps) {
  const own = estimatorOf(form.params);
  const items = ESTIMATORS.filter((estimator) => estimator !== own).map((estimator) => {
    const checked = others.includes(estimator);
    const run = () => onOthers(checked ? others.filter((other) => other !== estimator) : [...others, estimator]);
    return { label: estimator.label, checked, disabled: !checked && others.length === MAX_OVERLAYS, run };
  });
  const choose = (estimator: Estimator) => {
    form.setParams(withEstimator(form.params, estimator));
    if (others.includes(estimator)) onOthers(others.map((other) => (other === estimator ? own : other)));
  };
  return (
    <Field label="Estimator" inline>
      {(control) => (
        <div className="rho-estimator">
          <Select {...control} choices={CHOICES} value={own} onChange={choose} />
          <Button
            icon={Layers}
            aria-haspopup="menu"
            onClick={(event) => openMenu("Overlay", items, event.currentTarget)}
          >
            Overlay
          </Button>
          <Checkbox label="Log scale" value={log} onChange={onLog} />
        </div>
      )}
    </Field>
  );
}

/** To about a pixel of the chart, and within the values that the covariate has. */
function tidyRange(range: Range, { x, marks }: XyChart): Range {
  const values = marks.find((mark) => mark.type === "line")?.x ?? range;
  const [least, greatest] = x.view ?? range;
  const step = 10 ** Math.floor(Math.log10(Math.min((greatest - least) / 200, (range[1] - range[0]) / 5)));
  const snap = (value: number, round: (steps: number) => number) =>
    Number((round(value / step) * step).toPrecision(12));
  const limits = [snap(values[0], Math.floor), snap(values[values.length - 1], Math.ceil)];
  const [from, to] = range.map((value) => Math.min(limits[1], Math.max(limits[0], snap(value, Math.round))));
  return [from, to];
}

/** All that depends on the covariate, and so starts afresh when it changes. */
function Curve({ form }: { form: StepForm }) {
  const { params } = form;
  const categorical = isCategorical(params.covariate);
  const estimator = estimatorOf(params);
  const request = previewOf(params);
  const preview = useStepPreview("rhohat", request);
  const [others, setOthers] = useState<readonly Estimator[]>([]);
  const overlays = useOverlays(categorical ? null : request, others);
  const [log, setLog] = useState(false);
  const [range, setRange] = useState<Range | null>(null);
  const [category, setCategory] = useState<number | null>(null);

  const { latest, value } = preview;
  const own = curveOf(latest);
  const chart = useMemo(
    () => own && overlaid(own, estimator, overlays.curves, log),
    [own, estimator, overlays.curves, log],
  );
  const table = latest?.presentation.tables?.[0];
  return (
    <>
      <Preview
        preview={preview}
        height={categorical ? CATEGORY_HEIGHT : CHART_HEIGHT}
        prompt="Choose the points and a covariate."
      >
        {chart && categorical && <ChartView chart={chart} height={CATEGORY_HEIGHT} />}
        {chart && !categorical && (
          <ChartView
            chart={chart}
            height={CHART_HEIGHT}
            brush={range}
            onBrush={(brushed) => setRange(brushed && tidyRange(brushed, chart))}
          />
        )}
      </Preview>
      {categorical && table && (
        <CategoryHighlight
          params={params}
          table={table}
          categories={latest.fields.z as string[]}
          chosen={category}
          onChange={setCategory}
        />
      )}
      {!categorical && (
        <>
          <Smoothing
            form={form}
            estimator={estimator}
            bandwidth={Number(value?.fields.bandwidth) || undefined}
            unit={own?.x.unit}
          />
          <EstimatorRow form={form} others={others} onOthers={setOthers} log={log} onLog={setLog} />
          {own?.x.view && <RangeHighlight params={params} range={range} view={own.x.view} onChange={setRange} />}
        </>
      )}
      {overlays.problems.map((message) => (
        <Notice key={message} level="warning">
          {message}
        </Notice>
      ))}
      {params.bootstrap !== undefined && (
        <Notice level="info">The bootstrap's limits are found when you run it.</Notice>
      )}
      <Findings shown={latest} count={2} />
    </>
  );
}

/** ρ against one covariate, redrawn as its settings change. */
export default function CurveDialog(props: OperationDialogProps) {
  const form = useStepForm(props);
  const { params } = form;
  const setParam: StepForm["setParam"] = (key, value) => {
    if (key === "covariate") form.setParams(withCovariate(params, value, isCategorical(value)));
    else form.setParam(key, value);
  };
  const unused = unusedBy(isCategorical(params.covariate) ? { label: "", smoother: "" } : estimatorOf(params));
  return (
    <RhoFrame form={form} shown={[...OWN_CONTROLS, ...unused.filter((key) => !(key in params))]}>
      <div className="rho-inputs">
        <ParameterForm form={{ ...form, setParam }} only={[sourceKey(params), "covariate"]} />
      </div>
      <Curve key={String(params.covariate)} form={form} />
    </RhoFrame>
  );
}
