import { formatPercent } from "../presentation/format";
import { budgetWarning, converge } from "../quadrature/converge";
import type { Region } from "../surfaces/region";
import { valuesAt, type Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";

/** The acceptable error of an integral, as a share of it. */
const TOLERANCE = 1e-3;

/** ∫λ over a region, and the share of the region on which λ has no value. */
export async function expectedCount(
  context: StepContext,
  surface: Surface,
  region: Region,
): Promise<{ expected: number; missing: number }> {
  const converged = await converge<{ expected: number; missing: number }>(
    { region, details: surface.details, unitLength: context.frame.unitLength },
    {
      async compute({ sites, weights }) {
        const values = await valuesAt(surface, sites);
        let expected = 0;
        let gaps = 0;
        let area = 0;
        for (let i = 0; i < values.length; i++) {
          area += weights[i];
          if (Number.isNaN(values[i])) gaps += weights[i];
          else expected += weights[i] * values[i];
        }
        return { expected, missing: area > 0 ? gaps / area : 0 };
      },
      change: (coarse, fine) => Math.abs(fine.expected - coarse.expected) / (TOLERANCE * fine.expected) || 0,
      focus: () => surface,
    },
  );
  const warning = budgetWarning(converged, `${formatPercent(TOLERANCE)} of the expected count`);
  if (warning) context.warn(warning);
  return converged.value;
}
