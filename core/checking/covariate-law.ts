// Where the points fall in the distribution that the intensity gives to a covariate.
import { UserError } from "../errors";
import { sum } from "../numerics/summaries";
import { formatPercent } from "../presentation/format";
import type { Chart } from "../presentation/types";
import { valuesAt, type Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { Bins } from "../numerics/bins";
import { distributionOf, finiteValuesAt, integrate, largestChange, massesOn, type Subject } from "./subject";

export interface CovariateLaw {
  /** C(xᵢ), in rising order. */
  readonly values: Float64Array;
  /** F(C(xᵢ)), at the middle of any jump. */
  readonly uniforms: Float64Array;
  /** The largest jump of F at any C(xᵢ). */
  readonly jump: number;
  /** ∫λ, ∫Cλ and ∫C²λ. */
  readonly moments: readonly [number, number, number];
}

/** A jump in F of more than this over √n shifts the Kolmogorov–Smirnov statistic by a tenth of its critical value. */
const NOTABLE_JUMP = 0.3;
const MAX_DRAWN = 400;

export const bermanZ1 = ({ values, moments }: CovariateLaw): number =>
  (sum(values) - moments[1]) / Math.sqrt(moments[2]);

export const bermanZ2 = ({ uniforms }: CovariateLaw): number =>
  Math.sqrt(12 / uniforms.length) * (sum(uniforms) - uniforms.length / 2);

/** Only the points' values are sorted. Each site's mass goes between two of them, or on one. */
function lawFrom(bins: Bins, ground: Float64Array, masses: Float64Array): CovariateLaw {
  const values = bins.limits;
  const [between, on] = [0, 1].map(() => new Float64Array(values.length + 1));
  let total = 0;
  let first = 0;
  let second = 0;
  for (let i = 0; i < ground.length; i++) {
    const value = ground[i];
    if (Number.isNaN(value) || masses[i] === 0) continue;
    const bin = bins.indexOf(value);
    (bin < values.length && values[bin] === value ? on : between)[bin] += masses[i];
    total += masses[i];
    first += masses[i] * value;
    second += masses[i] * value * value;
  }
  // A point beyond every site lies within the share of one site from the end, as far as the sites can tell.
  const margin = 0.5 / ground.length;
  const uniforms = new Float64Array(values.length);
  for (let i = 0, below = 0; i < values.length; below += between[i] + on[i++]) {
    const share = Math.max(margin, Math.min(1 - margin, (below + between[i] + on[i] / 2) / total));
    uniforms[i] = i > 0 && values[i] === values[i - 1] ? uniforms[i - 1] : share;
  }
  return { values, uniforms, jump: on.reduce((a, b) => Math.max(a, b)) / total, moments: [total, first, second] };
}

export async function covariateLaw(
  context: StepContext,
  subject: Subject,
  name: string,
  covariate: Surface,
): Promise<CovariateLaw> {
  const bins = new Bins((await finiteValuesAt(covariate, name, subject.pattern)).slice().sort());
  const rootN = Math.sqrt(bins.limits.length);

  const law = await integrate<CovariateLaw>(context, subject, distributionOf(covariate), {
    aim: "0.05 of a standard error",
    compute: async (quadrature) =>
      lawFrom(bins, await valuesAt(covariate, quadrature.sites), await massesOn(subject, quadrature)),
    change: (coarse, fine) =>
      Math.max(
        largestChange(coarse.uniforms, fine.uniforms, () => Math.min(0.0015, 0.025 / rootN)),
        Math.abs(bermanZ1(coarse) - bermanZ1(fine)) / 0.015 || 0,
        Math.abs(bermanZ2(coarse) - bermanZ2(fine)) / 0.015,
      ),
  });
  if (law.jump > 1 - 1e-9) {
    const message = `"${name}" has the same value all over this ground, so there is nothing to test. Choose another covariate.`;
    throw new UserError("constant-covariate", message, { parameter: "covariate" });
  }
  if (law.jump * rootN > NOTABLE_JUMP) {
    context.warn(
      `"${name}" has a single value on ground that should hold ${formatPercent(law.jump, 2)} of the points. The p-values ` +
        `that rest on its ranks assume no ties, and may be far out. A quadrat test "by" its classes has no such fault.`,
    );
  }
  return law;
}

/** The share of the points up to each value of the covariate, against the share expected. */
export function lawChart({ values, uniforms }: CovariateLaw, name: string, unit?: string): Chart {
  const step = Math.ceil(values.length / MAX_DRAWN);
  const shown = [...values.keys()].filter((i) => i % step === 0 || i === values.length - 1);
  const steps = shown.flatMap((i) => [i, i]);
  const observed = steps.map((i, k) => (100 * (i + (k % 2))) / values.length);
  const expected = shown.map((i) => 100 * uniforms[i]);
  return {
    type: "xy",
    title: `Distribution of ${name}`,
    x: { title: name, unit },
    y: { title: "Share of points up to this value", unit: "%" },
    marks: [
      { type: "line", name: "Expected", x: shown.map((i) => values[i]), y: expected, dashed: true, colour: 0 },
      { type: "line", name: "Observed", x: steps.map((i) => values[i]), y: observed, colour: 1 },
    ],
  };
}
