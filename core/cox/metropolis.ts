// Patterns from a model with the constructed covariate, by the Metropolis scheme of Illian, Sørbye and Rue (2012),
// section 3: one point at a time is offered a new place, and the covariate is worked out afresh for each pattern.
import type { Host } from "../host";
import type { KernelCall } from "../kernels/instance";
import { KernelTeam } from "../kernels/team";
import type { Random } from "../numerics/random";
import { dot, evenSteps, sum } from "../numerics/summaries";
import { counted } from "../presentation/format";
import { batchOf, type Law } from "../simulation/law";
import { binMidpoints } from "./curves";
import { cellsAt } from "./lattice";
import type { CellScatter } from "./predictive";
import type { CoxState } from "./state";
import type { Curve } from "./types";

export const DEFAULT_ITERATIONS = 100_000;
/** The spline is tabulated in so many steps for each bin. */
const STEPS_PER_BIN = 32;
/** With fewer offers than this for each point, a pattern still shows its random start. */
const FEW_SWEEPS = 10;
/** The scheme weighs a pattern by 1 / y! for each cell, which matters once the average point's cell holds this many. */
const CROWDED = 2;

/** The natural cubic spline through evenly spaced values, at `steps` even steps from each to the next. */
export function splineTable(values: Float64Array, steps: number): Float64Array {
  const last = values.length - 1;
  // Sixths of the second derivatives solve m[k−1] + 4 m[k] + m[k+1] = the second difference, with m = 0 at the ends.
  const [bends, ratios] = [new Float64Array(last + 1), new Float64Array(last + 1)];
  for (let k = 1; k < last; k++) {
    ratios[k] = 1 / (4 - ratios[k - 1]);
    bends[k] = (values[k - 1] - 2 * values[k] + values[k + 1] - bends[k - 1]) * ratios[k];
  }
  for (let k = last - 1; k > 0; k--) bends[k] -= ratios[k] * bends[k + 1];
  return evenSteps(0, last, last * steps + 1).map((position) => {
    const k = Math.min(last - 1, Math.floor(position));
    const [t, s] = [position - k, k + 1 - position];
    return s * values[k] + t * values[k + 1] + (s ** 3 - s) * bends[k] + (t ** 3 - t) * bends[k + 1];
  });
}

/** `effect` is the number of the constructed covariate's, and `areas` are the cells' on the ground to simulate. */
export function metropolisLaw(
  { data, components, effects }: CoxState,
  effect: number,
  { areas, scatter, iterations, host }: { areas: Float64Array; scatter: CellScatter; iterations: number; host: Host },
): Law {
  const { columns, rows, hx, hy, box, unitLength } = data.lattice;
  const curve = data.effects[effect].curve as Curve;
  const { mean, ofCells } = effects[effect];
  const z = binMidpoints(curve);
  const rest = areas.map(
    (_, i) => sum(components.map(({ weight, means }) => weight * means[i])) - (mean[ofCells[i]] ?? 0),
  );
  const borders = curve.borders ?? areas.map(() => Infinity);
  const model = [columns, rows, hx, hy, areas, rest, borders, splineTable(mean, STEPS_PER_BIN), z[0], z[z.length - 1]];
  const onGround = sum(data.counts.map((count, i) => count && count * Math.min(1, areas[i] / data.areas[i])));
  const even = areas.map(() => 1);
  let size = Math.round(onGround);

  /** The start and every offer are drawn here, so the kernel needs no random numbers of its own. */
  async function chain(random: Random): Promise<{ places: Float64Array; call: KernelCall }> {
    const places = await scatter.draw(even, random, size + iterations);
    const [local, chances] = [new Float64Array(places.length), new Float64Array(2 * iterations)];
    for (let i = 0; i < places.length; i += 2) {
      local[i] = (places[i] - box[0]) / unitLength;
      local[i + 1] = (box[3] - places[i + 1]) / unitLength;
    }
    for (let i = 0; i < chances.length; i++) chances[i] = random.coarseUniform();
    const args = [...model, local, cellsAt(data.lattice, places), chances];
    return { places, call: { name: "nearestPointChain", args, slots: 1 } };
  }

  return {
    description:
      `The model has a nearest-point effect, so each pattern comes from ${counted(iterations, "Metropolis step")} ` +
      "with a fixed number of points. Such patterns reproduce even spacing better than clusters.",
    warning() {
      const few =
        `${counted(iterations, "iteration")} are few for ${counted(size, "point")}, so the patterns are still partly ` +
        `random. Raise "iterations" to ${FEW_SWEEPS * size} or more.`;
      const crowded =
        "Most points share their cell with others. The Metropolis scheme evens out such counts, so its patterns " +
        "understate the model's contrasts. Fit the model on smaller cells.";
      const isCrowded = dot(data.counts, data.counts) > CROWDED * sum(data.counts);
      return [iterations < FEW_SWEEPS * size && few, isCrowded && crowded].filter(Boolean).join(" ") || null;
    },
    async *batches(random, nsim, count) {
      size = count ?? size;
      const team = new KernelTeam(host);
      try {
        team.grow(nsim);
        for (let done = 0; done < nsim; done += team.size) {
          const chains = [];
          for (let k = done; k < Math.min(nsim, done + team.size); k++) chains.push(await chain(random));
          const ends = await team.map(chains.map(({ call }) => call));
          yield batchOf(
            chains.map(({ places }, k) =>
              Float64Array.from({ length: 2 * size }, (_, i) => places[2 * ends[k].floats[0][i >> 1] + (i & 1)]),
            ),
          );
        }
      } finally {
        team.close();
      }
    },
  };
}
