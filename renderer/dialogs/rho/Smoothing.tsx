import { useState } from "react";
import { withUnit } from "../../../core/presentation/format";
import { ParameterForm } from "../../operations/ParameterForm";
import type { StepForm } from "../../operations/use-step-form";
import { Field } from "../../ui/Field";
import { NumberInput, Select, Slider } from "../../ui/inputs";
import type { Estimator } from "./estimators";

const RULES = [
  { value: "nrd0", label: "Silverman's rule" },
  { value: "nrd", label: "Scott's rule" },
  { value: "SJ", label: "Sheather and Jones" },
  { value: "thumb", label: "Borrajo's rule" },
  { value: "bootstrap", label: "Bootstrap" },
  { value: "lscv", label: "Cross-validation" },
];
const BY_HAND = { value: "number", label: "By hand" };
const DEFAULT_SPAN = 0.7;

export const rounded = (value: number, digits = 3): number => Number(value.toPrecision(digits));

interface FactorSliderProps {
  readonly id?: string;
  readonly factor: number;
  readonly text: string;
  readonly onChange: (factor: number) => void;
}

/** From a quarter to eight times, on a log scale. */
export function FactorSlider({ factor, onChange, ...rest }: FactorSliderProps) {
  return (
    <Slider
      {...rest}
      min={-2}
      max={3}
      step={0.05}
      value={Math.log2(factor)}
      onChange={(power) => onChange(2 ** power)}
    />
  );
}

interface BandwidthProps {
  readonly form: StepForm;
  /** Of the curve for the parameters as they stand, once it has come. */
  readonly bandwidth: number | undefined;
  readonly unit: string | undefined;
}

/** The slider is centred on the last bandwidth that a rule chose. Moving it gives `bw` a number. */
function Bandwidth({ form, bandwidth, unit }: BandwidthProps) {
  const { bw = "nrd0" } = form.params;
  const adjust = Number(form.params.adjust ?? 1) || 1;
  const byHand = typeof bw === "number" ? bw * adjust : undefined;
  const [centre, setCentre] = useState(byHand);
  if (byHand === undefined && bandwidth !== undefined && bandwidth !== centre) setCentre(bandwidth);
  if (byHand !== undefined && centre === undefined) setCentre(byHand);
  const shown = byHand ?? centre;
  const set = (value: number | undefined) => form.setParam("bw", value && rounded(value / adjust, 6));
  return (
    <Field label="Bandwidth" inline>
      {(control) => (
        <div className="rho-bandwidth">
          <FactorSlider
            {...control}
            factor={shown && centre ? shown / centre : 1}
            text={shown ? withUnit(shown, unit, 3) : ""}
            onChange={(factor) => centre && set(rounded(centre * factor))}
          />
          <NumberInput
            aria-label="Bandwidth as a number"
            min={Number.MIN_VALUE}
            value={shown && rounded(shown, byHand ? 6 : 3)}
            onChange={set}
          />
          <span className="faint">{unit}</span>
          <Select
            aria-label="Bandwidth rule"
            choices={byHand ? [...RULES, BY_HAND] : RULES}
            value={byHand ? BY_HAND.value : String(bw)}
            onChange={(rule) => form.setParam("bw", rule === RULES[0].value ? undefined : rule)}
          />
        </div>
      )}
    </Field>
  );
}

/** The control of how smooth the curve is. A fitted shape has none. */
export function Smoothing({ estimator, ...props }: BandwidthProps & { readonly estimator: Estimator }) {
  const { form } = props;
  const ranks = estimator.method === "transform";
  if (estimator.smoother === "piecewise") return <ParameterForm form={form} only={["breaks"]} />;
  if (estimator.smoother === "kernel")
    return (
      <Bandwidth key={`${form.params.covariate} ${ranks}`} {...props} unit={ranks ? "of the ranks" : props.unit} />
    );
  if (estimator.smoother !== "local") return null;
  const span = Number(form.params.span ?? DEFAULT_SPAN);
  return (
    <Field label="Span" inline>
      {(control) => (
        <Slider
          {...control}
          min={0.1}
          max={1}
          step={0.01}
          value={span}
          text={`${Math.round(100 * span)} % of the points`}
          onChange={(value) => form.setParam("span", value)}
        />
      )}
    </Field>
  );
}
