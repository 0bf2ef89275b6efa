import type { RangeSpec, SdSpec, ShareSpec } from "../../../core/cox/types";
import { Field } from "../../ui/Field";
import { NumberInput, Select } from "../../ui/inputs";

type Spec = SdSpec | RangeSpec | ShareSpec | undefined;

/** One way to give a hyperparameter. */
export interface PriorChoice<Value extends Spec> {
  readonly label: string;
  /** What it starts as when it is chosen. */
  readonly value: Value;
  /** What stands before each of its numbers, and the limits of that number. */
  readonly parts?: readonly { readonly label: string; readonly min?: number; readonly max?: number }[];
}

const TINY = Number.MIN_VALUE;
const CHANCE = { label: "with chance", min: TINY, max: 1 - Number.EPSILON };
const ESTIMATED = { label: "Estimate", value: undefined };

/** `size` is a typical value. */
export const sdChoices = (size: number): PriorChoice<SdSpec | undefined>[] => [
  ESTIMATED,
  { label: "Estimate, with my limit", value: { pc: [size, 0.05] }, parts: [{ label: "Above", min: TINY }, CHANCE] },
  {
    label: "Estimate, with a gamma prior",
    value: { gamma: [1, 0.01] },
    parts: [
      { label: "Shape", min: TINY },
      { label: "rate", min: TINY },
    ],
  },
  { label: "Fix", value: size, parts: [{ label: "at", min: TINY }] },
];

export const rangeChoices = (short: number): PriorChoice<RangeSpec | undefined>[] => [
  ESTIMATED,
  { label: "Estimate, with my limit", value: { pc: [short, 0.05] }, parts: [{ label: "Below", min: TINY }, CHANCE] },
  { label: "Fix", value: 2 * short, parts: [{ label: "at", min: TINY }] },
];

export const SHARE_CHOICES: PriorChoice<ShareSpec | undefined>[] = [
  { label: "Not shared", value: undefined },
  { label: "Estimate its factor", value: "free" },
  {
    label: "Estimate, with my prior",
    value: { normal: [0, 1] },
    parts: [{ label: "Mean" }, { label: "sd", min: TINY }],
  },
  { label: "Fix its factor", value: 1, parts: [{ label: "at" }] },
];

const formOf = (spec: Spec): string => (typeof spec === "object" ? Object.keys(spec)[0] : typeof spec);

const numbersOf = (spec: Spec): readonly number[] =>
  typeof spec === "object" ? Object.values(spec)[0] : typeof spec === "number" ? [spec] : [];

interface PriorFieldProps<Value extends Spec> {
  readonly label: string;
  readonly unit?: string;
  readonly choices: readonly PriorChoice<Value>[];
  readonly value: Value;
  readonly onChange: (value: Value) => void;
  /** What it says as it stands. */
  readonly words?: string;
}

/** A hyperparameter: how it is given, its numbers, and what they mean. */
export function PriorField<Value extends Spec>({
  label,
  unit,
  choices,
  value,
  onChange,
  words,
}: PriorFieldProps<Value>) {
  const index = choices.findIndex((choice) => formOf(choice.value) === formOf(value));
  const numbers = numbersOf(value);
  const setNumber = (k: number, number: number | undefined) => {
    if (number !== undefined)
      onChange((typeof value === "number" ? number : { [formOf(value)]: numbers.with(k, number) }) as Value);
  };
  const parts = choices[index]?.parts ?? [];
  return (
    <Field inline label={label} unit={unit} help={typeof value === "number" ? words : words && `Prior: ${words}`}>
      {(control) => (
        <div className={`row wrap cox-prior parts-${parts.length}`}>
          <Select
            {...control}
            value={index}
            choices={choices.map((choice, k) => ({ value: k, label: choice.label }))}
            onChange={(k) => onChange(choices[k].value)}
          />
          {parts.map(({ label: part, ...limits }, k) => (
            <span key={`${index} ${part}`} className="row">
              <span aria-hidden>{part}</span>
              <NumberInput
                aria-label={`${label}: ${part}`}
                {...limits}
                value={numbers[k]}
                onChange={(next) => setNumber(k, next)}
              />
            </span>
          ))}
        </div>
      )}
    </Field>
  );
}
