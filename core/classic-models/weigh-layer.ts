// One evidence layer's table of weights, and the weights that the map takes from it.
import { UserError } from "../errors";
import { cutSurface } from "../evidence/classes";
import { distributionOver } from "../evidence/distribution";
import { classAreas, noValueError, type ClassAreas, type Ground } from "../evidence/ground";
import { NEGLIGIBLE_SHARE } from "../quadrature/missing";
import { distinctSorted } from "../numerics/sorted";
import { accumulate, sum } from "../numerics/summaries";
import { counted, formatNumber, formatPercent, quotedList, withUnit } from "../presentation/format";
import { areaUnit } from "../presentation/units";
import type { Sites } from "../surfaces/sites";
import { categoriesOf, readable, unitOf, valuesAt, type Surface } from "../surfaces/surface";
import { bestSplit, restOf, usedWeight, weightRow, type Share, type Weight, type WeightRow } from "./weights";

export interface EvidenceItem {
  readonly covariate: string;
  readonly cumulative?: "ascending" | "descending";
  readonly thresholds?: readonly number[];
}

/** What the model keeps of a layer. With a `split`, class 0 is the side that the threshold includes. */
export interface LayerWeights {
  readonly covariate: string;
  readonly split: { readonly threshold: number; readonly descending: boolean } | null;
  /** By class. Empty if the layer adds nothing. */
  readonly weights: readonly Weight[];
}

export interface TableRow extends WeightRow {
  readonly class: string | number | boolean | null;
  readonly area: number;
  readonly count: number;
}

export interface WeighedLayer extends LayerWeights {
  readonly cumulative: EvidenceItem["cumulative"];
  readonly unit: string | undefined;
  readonly rows: readonly TableRow[];
}

export interface Weighing extends Ground {
  readonly points: Sites;
  readonly unitArea: number;
}

const MOST_DISTINCT = 100;
const MOST_NAMED = 4;
/** A studentised contrast below this is within chance. */
const WEAK = 2;

export function requireKind({ covariate, cumulative }: EvidenceItem, { scale }: Surface): void {
  if ((scale.type === "category") === (cumulative === undefined) || scale.type === "boolean") return;
  const message = cumulative
    ? `"${covariate}" is categorical, so it has no order for "cumulative". Give it by name alone, as classes.`
    : `"${covariate}" is numerical. Make it "cumulative" ("ascending" if low values are favourable, as for a ` +
      `distance, else "descending"), or cut it into classes with "reclassify".`;
  throw new UserError("wrong-kind", message, { parameter: "evidence" });
}

async function countByClass(classes: Surface, points: Sites): Promise<Float64Array> {
  const counts = new Float64Array(categoriesOf(classes.scale)?.length ?? 0);
  for (const index of await valuesAt(classes, points)) if (index >= 0) counts[index]++;
  return counts;
}

async function checkCover(name: string, surface: Surface, { areas, missing }: ClassAreas, weighing: Weighing) {
  const { context, points } = weighing;
  const area = sum(areas);
  if (area === 0) throw noValueError(name, "evidence");
  const lost = (await valuesAt(surface, points)).filter(Number.isNaN).length;
  if (lost === 0 && missing <= NEGLIGIBLE_SHARE * area) return;
  context.warn(
    `"${name}" has no value at ${counted(lost, "point")} and over ${withUnit(missing, areaUnit(context.frame), 3)} ` +
      `(${formatPercent(missing / (area + missing), 2)} of the ground). It is weighed on the rest, and adds nothing there.`,
  );
}

export function crowdedError(subject: string, { cells, count }: Share, { unitArea, context }: Weighing): UserError {
  const unit = areaUnit(context.frame);
  const advice = withUnit((cells * unitArea) / count / 10, unit, 1);
  return new UserError(
    "unit-cell-too-large",
    `${subject} holds ${counted(count, "point")} in ${formatNumber(cells, 3)} unit cells of ${withUnit(unitArea, unit)}, ` +
      `but the method needs more cells than points. Make the unit area smaller, such as ${advice}.`,
    { parameter: "unitArea" },
  );
}

/** The weights of classes that share out a layer's ground. */
function weightsOfClasses(name: string, labels: readonly string[], parts: Share[], whole: Share, weighing: Weighing) {
  const crowded = parts.findIndex(({ cells, count }) => cells > 0 && count >= cells);
  if (crowded >= 0) throw crowdedError(`The class "${labels[crowded]}" of "${name}"`, parts[crowded], weighing);
  if (whole.count >= whole.cells) throw crowdedError(`The ground of "${name}"`, whole, weighing);
  const barren = labels.filter((_, i) => parts[i].count === 0 && parts[i].cells > 0);
  if (barren.length > 0) {
    const full = whole.count > 0 ? labels[parts.findIndex(({ count }) => count === whole.count)] : undefined;
    const which =
      barren.length > MOST_NAMED
        ? `${barren.length} classes, such as ${quotedList(barren.slice(0, 2))}`
        : `the ${barren.length > 1 ? "classes" : "class"} ${quotedList(barren)}`;
    weighing.context.warn(
      `"${name}" has no points in ${which}${full === undefined ? "" : `: all of them lie in "${full}"`}. ` +
        "The table has no weight for such ground, as it would be infinite. The map gives it a cautious negative one, " +
        "as if it held half a point.",
    );
  }
  return parts.map((part) => usedWeight(part, whole));
}

function tableRow(label: TableRow["class"], part: Share, whole: Share, unitArea: number): TableRow {
  return { class: label, area: part.cells * unitArea, count: part.count, ...weightRow(part, whole) };
}

const sharesOf = (areas: Float64Array, counts: Float64Array, unitArea: number): Share[] =>
  Array.from(areas, (area, i) => ({ cells: area / unitArea, count: counts[i] }));

async function weighClasses(name: string, surface: Surface, weighing: Weighing) {
  const { unitArea } = weighing;
  const measured = await classAreas(surface, weighing);
  await checkCover(name, surface, measured, weighing);
  const counts = await countByClass(surface, weighing.points);
  const parts = sharesOf(measured.areas, counts, unitArea);
  const whole = { cells: sum(measured.areas) / unitArea, count: sum(counts) };
  if (parts.filter(({ cells }) => cells > 0).length === 1) {
    weighing.context.warn(
      `"${name}" has only one class in the study area, so there is nothing to compare, and it adds nothing to the map. ` +
        "If the ground where it has no value is the other class, give that a name.",
    );
  }
  const labels = parts.map((_, i) => readable(surface.scale, i));
  return {
    split: null,
    weights: weightsOfClasses(name, labels.map(String), parts, whole, weighing),
    rows: parts.flatMap((part, i) => (part.cells > 0 ? tableRow(labels[i], part, whole, unitArea) : [])),
  };
}

const cutAt = (surface: Surface, limits: readonly number[], descending: boolean) =>
  cutSurface(surface, limits, new Array<string>(limits.length + 1).fill(""), descending);

/** The thresholds in their order, and the area of each stretch that they bound. */
async function measureStretches(item: EvidenceItem, surface: Surface, weighing: Weighing) {
  const descending = item.cumulative === "descending";
  const inOrder = (values: ArrayLike<number>) => {
    const rising = [...distinctSorted(values)];
    return descending ? rising.reverse() : rising;
  };
  if (item.thresholds) {
    const thresholds = inOrder(item.thresholds);
    return { thresholds, ...(await classAreas(cutAt(surface, thresholds, descending), weighing)) };
  }
  const { distribution, missing } = await distributionOver(surface, weighing);
  if (!distribution) throw noValueError(item.covariate, "evidence");
  const { knots, total } = distribution;
  const percentiles = () => Array.from({ length: 99 }, (_, i) => distribution.quantile((i + 1) / 100));
  const thresholds = inOrder(knots.length <= MOST_DISTINCT ? knots : percentiles());
  const within = thresholds.map((t) => (descending ? total - distribution.massTo(t, 0) : distribution.massTo(t, 1)));
  const areas = Float64Array.from([...within, total], (area, i) => area - (within[i - 1] ?? 0));
  return { thresholds, areas, missing };
}

function warnOfDirection({ covariate, cumulative }: EvidenceItem, rows: TableRow[], best: number, weighing: Weighing) {
  const lowest = Math.min(0, ...rows.map(({ studentised }) => studentised).filter(Number.isFinite));
  const unusable = best < 0;
  if (!unusable && !(lowest < -WEAK && -lowest > rows[best].studentised)) return;
  const other = cumulative === "ascending" ? "descending" : "ascending";
  weighing.context.warn(
    unusable
      ? `No threshold of "${covariate}" parts its points from other ground, so it adds nothing to the map. ` +
          `Try "${other}", or other thresholds.`
      : `"${covariate}" seems to be the wrong way round: its strongest contrast is negative. Try "${other}".`,
  );
}

async function weighCumulative(item: EvidenceItem, surface: Surface, weighing: Weighing) {
  const [{ covariate }, { unitArea }, descending] = [item, weighing, item.cumulative === "descending"];
  const { thresholds, ...measured } = await measureStretches(item, surface, weighing);
  await checkCover(covariate, surface, measured, weighing);
  const counts = await countByClass(cutAt(surface, thresholds, descending), weighing.points);
  const parts = sharesOf(accumulate(measured.areas), accumulate(counts), unitArea);
  const [whole] = parts.splice(-1);
  const rows = parts.map((part, i) => tableRow(thresholds[i], part, whole, unitArea));
  const best = bestSplit(parts, whole);
  const crowded = parts.find(({ cells, count }) => cells > 0 && count >= cells);
  if (crowded && best < 0) throw crowdedError(`A threshold of "${covariate}"`, crowded, weighing);
  if (crowded) {
    weighing.context.warn(
      `Some thresholds of "${covariate}" hold more points than unit cells, so they have no weight and cannot be ` +
        "chosen. Make the unit area smaller.",
    );
  }
  warnOfDirection(item, rows, best, weighing);
  if (best < 0) return { split: null, weights: [], rows };
  const labels = (descending ? ["≥", "<"] : ["≤", ">"]).map((sign) => `${sign} ${formatNumber(thresholds[best])}`);
  const weights = weightsOfClasses(covariate, labels, [parts[best], restOf(parts[best], whole)], whole, weighing);
  return { split: { threshold: thresholds[best], descending }, weights, rows };
}

export async function weighLayer(item: EvidenceItem, surface: Surface, weighing: Weighing): Promise<WeighedLayer> {
  const { covariate, cumulative } = item;
  const weighed = cumulative ? weighCumulative(item, surface, weighing) : weighClasses(covariate, surface, weighing);
  return { covariate, cumulative, unit: unitOf(surface), ...(await weighed) };
}

/** The surface whose values index a layer's weights. */
export function classesOf({ split }: LayerWeights, surface: Surface): Surface {
  return split ? cutAt(surface, [split.threshold], split.descending) : surface;
}
