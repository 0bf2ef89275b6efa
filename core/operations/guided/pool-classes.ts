import { z } from "zod";
import { UserError } from "../../errors";
import { sum } from "../../numerics/summaries";
import { counted } from "../../presentation/format";
import type { Table } from "../../presentation/types";
import { buildQuadrature } from "../../quadrature/build";
import { deriveSurface, valuesAt } from "../../surfaces/surface";
import { readPattern } from "../../workspace/pattern";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { covariateParameter, described, pointsParameter } from "../parameters";

const POOL = "other";

async function classesOf(name: string, context: StepContext) {
  const surface = await context.surface(name);
  if (surface.scale.type === "category") return { surface, names: surface.scale.categories };
  const message = `"${name}" is not categorical, so it has no classes to merge. Mark it as categorical, or reclassify it.`;
  throw new UserError("wrong-kind", message, { parameter: "input" });
}

function totalsBy(classes: Float64Array, count: number, weights?: Float64Array): Float64Array {
  const totals = new Float64Array(count);
  classes.forEach((index, i) => index >= 0 && (totals[index] += weights ? weights[i] : 1));
  return totals;
}

/** The classes that stay as they are. A pool with no points takes in the poorest of them, unless that is the only one. */
function classesToKeep(counts: Float64Array, areas: Float64Array, minCount: number): number[] {
  const kept = [...counts.keys()].filter((k) => counts[k] >= minCount);
  const poolIsBarren = kept.length < counts.length && sum(kept.map((k) => counts[k])) === sum(counts);
  if (!poolIsBarren || kept.length < 2) return kept;
  const poorest = kept.reduce((a, b) => (counts[b] / areas[b] < counts[a] / areas[a] ? b : a));
  return kept.filter((k) => k !== poorest);
}

export const poolClasses = defineOperation({
  id: "poolClasses",
  title: "Merge classes with few deposits",
  group: "Evidence",
  help:
    'Merges the classes of a map that hold too few deposits to be judged into one, called "other". A model would ' +
    "otherwise rule out every class with none. Cross-validation merges them again in each fold.",
  keywords: ["rare", "lump", "group", "rock units", "barren", "categories"],
  params: z.strictObject({
    input: covariateParameter({
      title: "Classes",
      description: "A categorical surface, such as rock units.",
      prefill: "categories",
    }),
    points: pointsParameter(),
    minCount: described(z.number().int().min(1).default(5), {
      title: "Least number of points",
      description: "A class with fewer is merged.",
    }),
  }),
  suggestName: ({ input }) => input && `${input}_pooled`,
  check: ({ input }, context) => classesOf(input, context),
  async run({ input, points, minCount }, context) {
    const { surface, names } = await classesOf(input, context);
    const request = {
      region: await context.studyArea(),
      details: surface.details,
      unitLength: context.frame.unitLength,
    };
    const { sites, weights } = await buildQuadrature(request, 0);
    const counts = totalsBy(await valuesAt(surface, (await readPattern(context, points)).sites), names.length);
    const kept = classesToKeep(counts, totalsBy(await valuesAt(surface, sites), names.length, weights), minCount);
    const merged = names.length - kept.length;
    // A class of the pool's own name joins it.
    const categories = [...new Set([...kept.map((k) => names[k]), ...(merged > 0 ? [POOL] : [])])];
    const classOf = names.map((name, k) => categories.indexOf(kept.includes(k) ? name : POOL));
    const pooledCounts = totalsBy(Float64Array.from(classOf), categories.length, counts);
    const table: Table = {
      title: "Classes",
      columns: [{ title: "Class" }, { title: "Points", format: "integer" }],
      rows: categories.map((name, k) => [name, pooledCounts[k]]),
    };
    const summary = [
      merged === 0
        ? `Every class of "${input}" holds at least ${counted(minCount, "point")}, so none is merged.`
        : `${counted(merged, "class", "classes")} of "${input}" with few or no points of "${points}" ${merged > 1 ? "are" : "is"} ` +
          `merged into "${POOL}", and ${kept.length} ${kept.length === 1 ? "stays as it is" : "stay as they are"}.`,
    ];
    return {
      fields: { categories, counts: pooledCounts },
      presentation: { summary, tables: [table] },
      state: { version: 1, categories, classOf },
    };
  },
  async product({ input }, { categories, classOf }, context) {
    const recode = (classes: Float64Array) => classes.map((index) => (index >= 0 ? classOf[index] : NaN));
    const surface = deriveSurface([await context.surface(input)], { type: "category", categories }, recode);
    return { surface, extent: (await context.product(input)).extent };
  },
});
