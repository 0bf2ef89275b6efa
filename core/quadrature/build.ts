import { hasArea, heightOf, widthOf, type Box } from "../geometry/box";
import { networkQuadrature } from "../network/network-quadrature";
import { variesSmoothly } from "../surfaces/jumps";
import { insideFlags } from "../surfaces/region";
import { detailsOf, type Detail } from "../surfaces/surface";
import { breakLinesOf, cutByLines, finestCellSide, latticeSize } from "./break-lines";
import { evenCells, evenTiling, focusedTiling, refineCells } from "./cells";
import { placeSites, type SiteRule } from "./place-sites";
import { keepSites, type Quadrature, type QuadratureRequest } from "./quadrature";

/** No quadrature has many more sites than this. */
export const SITE_BUDGET = 2 ** 21;

/** Cells along a side at level 0. Each level doubles it. */
const CELLS_ACROSS = { adaptive: 12, even: 150, sampled: 362 };
/** How often a cell beside a crease is quartered, at levels 0 and 1. Later levels go one deeper each. */
const CREASE_DEPTH = 3;

interface Layout {
  readonly cells: Float64Array;
  readonly tiles?: Int32Array;
  readonly rule: SiteRule;
  readonly method: Quadrature["method"];
  /** The budget cut it short. */
  readonly capped?: boolean;
}

const sideOf = (box: Box): number => Math.sqrt(widthOf(box) * heightOf(box));

async function adaptiveLayout(box: Box, details: readonly Detail[], level: number) {
  const narrowest = Math.min(...details.map((detail) => (detail.type === "smooth" && detail.scale) || Infinity));
  const coarsest = Math.max(CELLS_ACROSS.adaptive, sideOf(box) / (2 * narrowest));
  const across = Math.min(coarsest * 2 ** level, Math.sqrt(SITE_BUDGET / 4));
  // Cells beside a crease must get smaller than a raster's, or the levels would agree by being the same.
  const toRasterCells = Math.ceil(Math.log2(sideOf(box) / coarsest / finestCellSide(details)));
  const depth = Math.max(CREASE_DEPTH, toRasterCells - 1) + Math.max(0, level - 1);
  return refineCells(evenCells(box, across), details, depth, SITE_BUDGET / 4);
}

async function layOut(request: QuadratureRequest, details: readonly Detail[], level: number): Promise<Layout> {
  const { box } = request.region;
  const lines = breakLinesOf(box, details);
  const varies = variesSmoothly(details);
  const even = request.cover === "even";
  // Following every raster cell is worth a few times the sites of a sample, which needs a second level to check it.
  const affordable = Math.min(SITE_BUDGET, (SITE_BUDGET / 4) * 2 ** level) / (varies ? 4 : 1);
  if (details.some(({ type }) => type === "rough") || latticeSize(lines) > affordable) {
    const across = Math.min(CELLS_ACROSS.sampled * 2 ** level, Math.sqrt(SITE_BUDGET));
    const tiling =
      request.focus && !even ? await focusedTiling(box, across ** 2, request.focus) : evenTiling(box, across);
    return { ...tiling, rule: "staggered", method: "sampled" };
  }
  if (!varies) {
    // Splitting one huge cell by polygons is slow, so with few raster lines there is a grid all the same.
    const hasEdges = details.some(({ type }) => type === "edges");
    const cells = hasEdges && latticeSize(lines) < 1000 ? evenCells(box, 32) : Float64Array.from(box);
    return { cells: cutByLines(cells, lines), rule: "centre", method: "exact" };
  }
  if (even) {
    const across = Math.min(CELLS_ACROSS.even * 2 ** level, Math.sqrt(SITE_BUDGET));
    const tiling =
      latticeSize(lines) > 1 ? { cells: cutByLines(evenCells(box, across), lines) } : evenTiling(box, across);
    return { ...tiling, rule: "staggered", method: "sampled" };
  }
  const { cells, complete } = await adaptiveLayout(box, details, level);
  return { cells: cutByLines(cells, lines), rule: "gauss", method: "adaptive", capped: !complete };
}

async function build(request: QuadratureRequest, details: readonly Detail[], level: number): Promise<Quadrature> {
  const { region, unitLength } = request;
  if (!hasArea(region.box)) {
    return { sites: { xy: new Float64Array() }, weights: new Float64Array(), method: "exact", finest: true };
  }
  const { cells, tiles, rule, method, capped = false } = await layOut(request, details, level);
  const polygons = new Set(details.flatMap((detail) => (detail.type === "edges" ? [detail.polygons] : [])));
  const { sites, weights } = placeSites(region.box, cells, [...polygons], rule, unitLength ** 2, tiles);
  const all = { sites, weights, method, finest: method === "exact" || capped || weights.length > 0.6 * SITE_BUDGET };
  return region.conditions.length > 0 ? keepSites(all, await insideFlags(region, sites)) : all;
}

interface Recent {
  readonly settings: string;
  readonly parts: ReadonlySet<unknown>;
  readonly quadrature: Quadrature;
}

/** Values are remembered by their sites, so steps that meet the same quadrature again share all evaluation. */
const recent: Recent[] = [];
const MAX_RECENT = 12;

function remember(entry: Recent): void {
  recent.unshift(entry);
  let sites = 0;
  const excess = recent.findIndex(({ quadrature }, i) => {
    sites += quadrature.weights.length;
    return i >= MAX_RECENT || sites > SITE_BUDGET;
  });
  if (excess >= 0) recent.length = excess;
}

/**
 * The quadrature of one level. Each level from 0 halves the spacing of the one before, and level 1 is usually
 * accurate. To be sure, use `converge`.
 */
export async function buildQuadrature(request: QuadratureRequest, level = 1): Promise<Quadrature> {
  if (request.network) return networkQuadrature(request.network, request, level);
  const { region, unitLength, cover = "adaptive" } = request;
  const details = [...new Set([...request.details, ...detailsOf(region.conditions)])];
  const constant = !variesSmoothly(details);
  const settings = `${region.box.join()} ${unitLength} ${constant || cover}`;
  const parts = new Set<unknown>([...region.conditions, ...details.map(identityOf)]);
  const match = recent.findIndex(
    (entry) =>
      (entry.settings === `${settings} ${level}` || entry.settings === `${settings} exact`) &&
      entry.parts.size === parts.size &&
      [...parts].every((part) => entry.parts.has(part)),
  );
  if (match >= 0) {
    recent.unshift(...recent.splice(match, 1));
    return recent[0].quadrature;
  }
  const quadrature = await build(request, details, level);
  if (quadrature.method !== "sampled" || !request.focus) {
    remember({ settings: `${settings} ${quadrature.method === "exact" ? "exact" : level}`, parts, quadrature });
  }
  return quadrature;
}

/** Equal for details that lead to the same sites. */
function identityOf(detail: Detail): unknown {
  if (detail.type === "edges") return detail.polygons;
  return detail.type === "crease" || detail.type === "contour" ? detail : JSON.stringify(detail);
}
