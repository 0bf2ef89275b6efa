import { NUMBER } from "../expression/operand";
import { boundsOf, heightOf, widthOf } from "../geometry/box";
import type { KernelInstance } from "../kernels/instance";
import { holdKernels } from "../kernels/runtime";
import { sortWithOrder } from "../numerics/sorted";
import type { Surface } from "../surfaces/surface";
import { VARIOGRAM_MODELS, type Samples, type Variogram } from "./variogram";

export interface Interpolation {
  readonly samples: Samples;
  /** Null for inverse distance weighting. */
  readonly variogram: Variogram | null;
}

export interface InterpolationSettings {
  readonly neighbours?: number;
  readonly power: number;
  readonly output: "value" | "sd";
}

/** As in the kernel. */
const LEAF_SIZE = 8;
const BATCH = 2 ** 16;
/** A nugget of at least this share of the sill keeps the equations of close samples solvable. */
const LEAST_NUGGET = 1e-11;

/** The middle sample parts the others by x, the middle of each half parts that by y, and so on. */
function inTreeOrder({ xy, values }: Samples): Samples {
  const ids = new Uint32Array(values.length).map((_, i) => i);
  const arrange = (part: Uint32Array, axis: number): void => {
    if (part.length <= LEAF_SIZE) return;
    part.set(sortWithOrder(Float64Array.from(part, (id) => xy[2 * id + axis])).order.map((i) => part[i]));
    arrange(part.subarray(0, part.length >> 1), 1 - axis);
    arrange(part.subarray((part.length >> 1) + 1), 1 - axis);
  };
  arrange(ids, 0);
  return { xy: xy.map((_, i) => xy[2 * ids[i >> 1] + (i & 1)]), values: values.map((_, i) => values[ids[i]]) };
}

function hold({ samples, variogram }: Interpolation, settings: InterpolationSettings, unitLength: number) {
  const { xy, values } = inTreeOrder(samples);
  const neighbours = Math.min(settings.neighbours ?? Infinity, values.length);
  const { nugget = 0, sill = 0, range = 0 } = variogram ?? {};
  const method = variogram ? 1 + VARIOGRAM_MODELS.indexOf(variogram.model) : 0;
  const kernels = holdKernels();
  const model = [Math.max(nugget, LEAST_NUGGET * sill), sill, range * unitLength];
  kernels.run("holdSamples", [xy, values, neighbours, method, settings.power, ...model]);
  return kernels;
}

export function interpolatedSurface(
  state: Interpolation,
  settings: InterpolationSettings,
  unitLength: number,
): Surface {
  const box = boundsOf(state.samples.xy);
  const spacing = Math.max(widthOf(box), heightOf(box)) / Math.sqrt(state.samples.values.length);
  let kernels: KernelInstance | undefined;
  return {
    scale: NUMBER,
    details: [{ type: "smooth", scale: spacing / 2 }],
    async evaluate({ xy }) {
      kernels ??= hold(state, settings, unitLength);
      const values = new Float64Array(xy.length / 2);
      for (let first = 0; first < values.length; first += BATCH) {
        const batch = xy.subarray(2 * first, 2 * (first + BATCH));
        kernels.run("interpolateAt", [batch, Number(settings.output === "sd")]).floatsInto(values.subarray(first));
      }
      return values;
    },
  };
}
