// Evidence from the shapes of features: contacts, corridors, junctions and the density of lines.
import { z } from "zod";
import { classAreas, groundOf } from "../../evidence/ground";
import { findJunctions } from "../../evidence/junctions";
import { lineDensitySurface, totalLength } from "../../evidence/line-density";
import { BOOLEAN } from "../../expression/operand";
import { boundsOf, type Box } from "../../geometry/box";
import { pointGeometry } from "../../geometry/geometry";
import { segmentsOf } from "../../geometry/segments";
import { counted, formatPercent, withUnit } from "../../presentation/format";
import { areaUnit, lengthUnit } from "../../presentation/units";
import { distanceSurface } from "../../surfaces/distance-surface";
import { jumpsAt } from "../../surfaces/jumps";
import { deriveSurface } from "../../surfaces/surface";
import { vectorProduct } from "../../workspace/layer-product";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { lengthParameter, reference } from "../parameters";
import { GROUP, requireOneOf, someFeatures } from "./parameters";

const linesParameter = reference(["lines"], { title: "Lines", description: "Such as faults or lineaments." });

export const boundaries = defineOperation({
  id: "boundaries",
  title: "Polygon boundaries as lines",
  group: GROUP,
  help:
    "Turns the edges of polygons, holes included, into lines. The distance to them is the distance to a contact, " +
    "from either side. Filter the polygons first for the contacts of one unit.",
  keywords: ["contacts", "polygons to lines", "outline", "edges"],
  params: z.strictObject({ input: reference(["polygons"], { title: "Polygons" }) }),
  suggestName: ({ input }) => input && `${input}_contacts`,
  async run({ input }, context) {
    const { geometry } = await someFeatures(context, input, "input", "polygons");
    const length = totalLength(segmentsOf(geometry).ends) / context.frame.unitLength;
    const summary = [
      `"${input}" has ${counted(geometry.partStarts.length - 1, "ring")}, ${withUnit(length, lengthUnit(context.frame))} long in all. ` +
        "An edge that two polygons share is there twice.",
    ];
    return { fields: { length }, presentation: { summary }, state: null };
  },
  async product({ input }, _state, context) {
    const vector = await context.vector(input, "polygons");
    return vectorProduct({ ...vector, geometry: { ...vector.geometry, kind: "lines" }, warnings: [] });
  },
});

async function bufferOf({ input, distance }: { input: string; distance: number }, context: StepContext) {
  const { geometry } = await someFeatures(context, input, "input");
  const distances = distanceSurface(geometry, context.frame);
  const within = (values: Float64Array) => values.map((value) => (value >= 0 ? Number(value <= distance) : NaN));
  const [[west, south, east, north], reach] = [boundsOf(geometry.xy), distance * context.frame.unitLength];
  const bounds: Box = [west - reach, south - reach, east + reach, north + reach];
  return { surface: deriveSurface([distances], BOOLEAN, within, jumpsAt(distances, [distance])), bounds };
}

export const buffer = defineOperation({
  id: "buffer",
  title: "Buffer",
  group: GROUP,
  help:
    "Marks the ground within a distance of points, lines or polygons. The result is true or false, with exact " +
    "edges, and serves as evidence or as a region. Overlapping buffers merge.",
  keywords: ["corridor", "dilation", "within", "proximity", "zone"],
  params: z.strictObject({
    input: reference(["lines", "points", "polygons"], { title: "Features" }),
    distance: lengthParameter({ title: "Distance" }),
  }),
  suggestName: ({ input }) => input && `near_${input}`,
  async run(given, context) {
    const { surface, bounds } = await bufferOf(given, context);
    const [outside, area] = (await classAreas(surface, await groundOf(context, [], bounds))).areas;
    const { frame } = context;
    const share = context.hasStudyArea()
      ? `, which is ${formatPercent(area / (area + outside))} of the study area`
      : "";
    const summary = [
      `The ground within ${withUnit(given.distance, lengthUnit(frame))} of "${given.input}" covers ${withUnit(area, areaUnit(frame))}${share}.`,
    ];
    if (area === 0)
      context.warn(`The buffer of "${given.input}" covers none of the study area. Check the distance's unit.`);
    return { fields: { area }, presentation: { summary }, state: null };
  },
  product: async (given, _state, context) => ({ surface: (await bufferOf(given, context)).surface }),
});

export const intersections = defineOperation({
  id: "intersections",
  title: "Line intersections",
  group: GROUP,
  help:
    "Puts a point wherever three or more branches of a line layer meet: at crossings and T-junctions, but not where " +
    "one line merely carries on as another. Lines that stop short of each other are not joined.",
  keywords: ["junctions", "crossings", "nodes", "fault intersections", "selfcrossing"],
  params: z.strictObject({ lines: linesParameter }),
  suggestName: ({ lines }) => lines && `${lines}_junctions`,
  async run({ lines }, context) {
    const state = findJunctions(segmentsOf((await someFeatures(context, lines, "lines", "lines")).geometry).ends);
    const count = state.branches.length;
    if (count === 0) context.warn(`The lines of "${lines}" do not cross or branch, so the layer has no features.`);
    const forks = state.branches.filter((branches) => branches === 3).length;
    const summary = [
      `The lines of "${lines}" meet at ${counted(count, "junction")}: ${forks} of three branches, and ${count - forks} of four or more.`,
    ];
    return { fields: { count }, presentation: { summary }, state };
  },
  async product(_given, { xy, branches }, { frame }) {
    const columns = [{ name: "branches", type: "number", values: branches }] as const;
    return vectorProduct({ type: "vector", geometry: pointGeometry(xy), columns, crs: frame.crs, warnings: [] });
  },
});

export const lineDensity = defineOperation({
  id: "lineDensity",
  title: "Line density",
  group: GROUP,
  help:
    "Maps the length of line per unit of area, such as fault density: within a disc, or smoothly under a Gaussian " +
    "kernel. Lines beyond the study area count. Where the mapping ends, the density falls.",
  keywords: ["fault density", "lineament density", "density.psp", "structural complexity"],
  params: z.strictObject({
    lines: linesParameter,
    radius: lengthParameter({ title: "Radius of a disc", description: "Give this or the next." }).optional(),
    sigma: lengthParameter({ title: "Sd of a Gaussian", description: "Half the radius smooths as much." }).optional(),
  }),
  suggestName: ({ lines }) => lines && `${lines}_density`,
  check: async ({ radius, sigma }) => requireOneOf({ radius, sigma }),
  async run({ lines, radius, sigma }, context) {
    requireOneOf({ radius, sigma });
    await someFeatures(context, lines, "lines", "lines");
    const width = withUnit(radius ?? sigma ?? NaN, lengthUnit(context.frame));
    const kernel = radius ? `within ${width}` : `under a Gaussian kernel with an sd of ${width}`;
    const summary = [`The length of "${lines}" per unit of area, ${kernel}.`];
    return { fields: {}, presentation: { summary }, state: null };
  },
  async product({ lines, radius, sigma }, _state, context) {
    const { ends } = segmentsOf((await context.vector(lines, "lines")).geometry);
    return { surface: lineDensitySurface(ends, radius ?? sigma ?? NaN, radius === undefined, context.frame) };
  },
});
