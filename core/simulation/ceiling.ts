// A step function that lies above an intensity, and not far above: proposals are drawn from it, and thinned.
import { UserError } from "../errors";
import { hasArea } from "../geometry/box";
import type { Geometry } from "../geometry/geometry";
import { formatNumber } from "../presentation/format";
import { breakLinesOf, cutByLines, latticeSize } from "../quadrature/break-lines";
import { evenCells } from "../quadrature/cells";
import { NumberList } from "../numerics/number-list";
import { placeSites } from "../quadrature/place-sites";
import { variesSmoothly } from "../surfaces/jumps";
import { clipSurface, type Region } from "../surfaces/region";
import { valuesAt, type Surface } from "../surfaces/surface";
import { probesBesideLines } from "./probes";

export interface Ceiling {
  /** [xmin, ymin, xmax, ymax] for each cell. */
  readonly cells: Float64Array;
  readonly heights: Float64Array;
  /** Height times area: the mean number of proposals in each cell. */
  readonly volumes: Float64Array;
  /** 1 where the intensity equals the height all over the cell, so that no thinning is needed. */
  readonly level: Uint8Array;
  /** A rough value of ∫λ. */
  readonly mass: number;
}

/** An intensity, per square unit of the analysis, on some ground. */
export interface IntensityOnGround {
  /** For messages. */
  readonly name: string;
  readonly surface: Surface;
  readonly region: Region;
  readonly unitLength: number;
}

/** `steps`: constant between cell edges and polygon edges. `rough`: it jumps in too many places to follow. */
type Texture = "steps" | "smooth" | "rough";

/** The most raster cells that are followed one by one, where all else is constant and where it is not. */
const MAX_LATTICE = { steps: 2 ** 21, smooth: 2 ** 18 };
const CELLS_ACROSS = 40;
/** Refinement adds no more cells than this. */
const MAX_ADDED = { steps: 2 ** 17, smooth: 2 ** 17, rough: 2 ** 13 };
const MAX_ROUNDS = 24;
const ROUGH_PROBES = 128;
/** A height is the greatest value found, raised by up to this factor where the values differ. */
const MAX_MARGIN = 1.5;
/** No cell that might hide something is lower than this share of the mean intensity. */
const FLOOR = 0.02;
/** Corner probes lie this share of the cell inside it. */
const INSET = 1e-6;

export function negativeIntensity(name: string, value: number): UserError {
  return new UserError(
    "negative-intensity",
    `"${name}" is negative in places (${formatNumber(value, 3)} at one), and an intensity cannot be. ` +
      `Calculate pmax(…, 0) or exp(…) of it first, or choose another surface.`,
  );
}

/** What the probes found in each of some cells. */
interface Survey {
  readonly cells: Float64Array;
  readonly heights: Float64Array;
  readonly areas: Float64Array;
  readonly masses: Float64Array;
  readonly level: Uint8Array;
}

/** For each cell, where its parts start among the sites. Every anchor lies strictly inside its cell. */
function partStartsOf(cells: Float64Array, anchors: Float64Array): Uint32Array {
  const starts = new Uint32Array(cells.length / 4 + 1);
  for (let i = 0, part = 0; i < cells.length; i += 4) {
    for (; 2 * part < anchors.length; part++) {
      const x = anchors[2 * part];
      const y = anchors[2 * part + 1];
      if (x < cells[i] || y < cells[i + 1] || x > cells[i + 2] || y > cells[i + 3]) break;
    }
    starts[i / 4 + 1] = part;
  }
  return starts;
}

class Surveyor {
  private readonly polygons: Geometry[];

  constructor(
    private readonly ground: IntensityOnGround,
    private readonly clipped: Surface,
    private readonly texture: Texture,
  ) {
    this.polygons = [...new Set(clipped.details.flatMap((detail) => (detail.type === "edges" ? detail.polygons : [])))];
  }

  /** Looks once inside each part into which polygons split a cell, and then, if the surface varies, all round it. */
  async survey(cells: Float64Array): Promise<Survey> {
    const { name, region, unitLength } = this.ground;
    const { sites, weights } = placeSites(region.box, cells, this.polygons, "centre", unitLength * unitLength);
    const anchors = sites.anchors ?? sites.xy;
    const starts = partStartsOf(cells, anchors);
    const values = await valuesAt(this.clipped, { xy: anchors });
    const count = cells.length / 4;
    const [heights, areas, masses] = [0, 1, 2].map(() => new Float64Array(count));
    const level = new Uint8Array(count).fill(this.texture === "steps" ? 1 : 0);
    for (let i = 0; i < count; i++) {
      areas[i] =
        ((cells[4 * i + 2] - cells[4 * i]) * (cells[4 * i + 3] - cells[4 * i + 1])) / (unitLength * unitLength);
      for (let part = starts[i]; part < starts[i + 1]; part++) {
        const value = values[part] || 0;
        if (value < 0) throw negativeIntensity(name, value);
        if (part > starts[i] && value !== heights[i]) level[i] = 0;
        if (value > heights[i]) heights[i] = value;
        masses[i] += value * weights[part];
      }
    }
    const survey = { cells, heights, areas, masses, level };
    if (this.texture !== "steps") await this.probe(survey, anchors, starts);
    return survey;
  }

  private async probe({ cells, heights, masses, areas }: Survey, anchors: Float64Array, starts: Uint32Array) {
    const beside = await probesBesideLines(cells, this.clipped.details);
    const scattered = this.texture === "rough" ? ROUGH_PROBES : 0;
    const [xy, lookUps] = [0, 1].map(() => new NumberList(heights.length * (12 + 2 * scattered)));
    const ends = new Uint32Array(heights.length);
    for (let i = 0; i < heights.length; i++) {
      const width = cells[4 * i + 2] - cells[4 * i];
      const height = cells[4 * i + 3] - cells[4 * i + 1];
      for (let k = 0; k < scattered; k++) {
        const x = cells[4 * i] + (width * (k + 0.5)) / scattered;
        const y = cells[4 * i + 1] + height * (((k + 0.5) * 0.6180339887498949) % 1);
        xy.addPair(x, y);
        lookUps.addPair(x, y);
      }
      const [west, east] = [cells[4 * i] + INSET * width, cells[4 * i + 2] - INSET * width];
      const [south, north] = [cells[4 * i + 1] + INSET * height, cells[4 * i + 3] - INSET * height];
      const others = beside[i];
      // Each part's own polygons and raster cells are carried over the whole cell, which can only raise the height.
      for (let part = starts[i]; part < starts[i + 1]; part++) {
        xy.addBox(west, south, east, south);
        xy.addBox(west, north, east, north);
        if (others) for (const coordinate of others) xy.add(coordinate);
        while (lookUps.length < xy.length) lookUps.addPair(anchors[2 * part], anchors[2 * part + 1]);
      }
      ends[i] = xy.length / 2;
    }
    const values = await valuesAt(this.clipped, { xy: xy.values(), anchors: lookUps.values() });
    for (let i = 0, first = 0; i < heights.length; first = ends[i++]) {
      // These probes are real locations of the ground. The others may lie beyond it, where any value is allowed.
      const real = first + scattered + (starts[i + 1] - starts[i] === 1 && !scattered ? 4 : 0);
      let least = heights[i];
      let greatest = least < Infinity ? least : 0;
      let total = 0;
      for (let k = first; k < ends[i]; k++) {
        const value = values[k] || 0;
        if (value < 0 && k < real) throw negativeIntensity(this.ground.name, value);
        if (value < least) least = value;
        if (value > greatest && value < Infinity) greatest = value;
        if (k < first + scattered) total += value;
      }
      if (least === Infinity) continue;
      if (scattered) masses[i] = (areas[i] * total) / scattered;
      if (masses[i] === Infinity) masses[i] = areas[i] * Math.max(0, least);
      const spread = least > 0 ? Math.sqrt(greatest / least) : Infinity;
      heights[i] = greatest * Math.min(MAX_MARGIN, 1.01 * spread);
    }
  }
}

function startingCells({ box }: Region, { details }: Surface): { cells: Float64Array; texture: Texture } {
  const lines = breakLinesOf(box, details);
  const followed = variesSmoothly(details) ? "smooth" : "steps";
  const texture =
    details.some(({ type }) => type === "rough") || latticeSize(lines) > MAX_LATTICE[followed] ? "rough" : followed;
  if (texture === "rough") return { cells: evenCells(box, CELLS_ACROSS), texture };
  const narrowest = Math.min(...details.map((detail) => (detail.type === "smooth" && detail.scale) || Infinity));
  const across = Math.max(CELLS_ACROSS, Math.min(400, Math.sqrt((box[2] - box[0]) * (box[3] - box[1])) / narrowest));
  const plain = texture === "steps" && (latticeSize(lines) > 1000 || !details.some(({ type }) => type === "edges"));
  return { cells: cutByLines(plain ? Float64Array.from(box) : evenCells(box, across), lines), texture };
}

/** Replaces the cells that waste more proposals than `limit` by their quarters, and marks them with a height of −1. */
function quarterWasteful(surveys: readonly Survey[], limit: number): Float64Array {
  const quarters = new NumberList();
  for (const { cells, heights, areas, masses } of surveys) {
    for (let i = 0; i < heights.length; i++) {
      if (heights[i] * areas[i] - masses[i] < limit) continue;
      const x = (cells[4 * i] + cells[4 * i + 2]) / 2;
      const y = (cells[4 * i + 1] + cells[4 * i + 3]) / 2;
      quarters.addBox(cells[4 * i], cells[4 * i + 1], x, y);
      quarters.addBox(x, cells[4 * i + 1], cells[4 * i + 2], y);
      quarters.addBox(cells[4 * i], y, x, cells[4 * i + 3]);
      quarters.addBox(x, y, cells[4 * i + 2], cells[4 * i + 3]);
      heights[i] = -1;
    }
  }
  return quarters.values();
}

function totalsOf(surveys: readonly Survey[]) {
  const totals = { mass: 0, area: 0, waste: 0, squaredWaste: 0, count: 0 };
  for (const { heights, areas, masses } of surveys) {
    for (let i = 0; i < heights.length; i++) {
      if (heights[i] < 0) continue;
      const waste = heights[i] * areas[i] - masses[i];
      totals.mass += masses[i];
      totals.area += areas[i];
      totals.waste += waste;
      totals.squaredWaste += waste * waste;
      totals.count++;
    }
  }
  return totals;
}

export async function ceilingOver(ground: IntensityOnGround): Promise<Ceiling> {
  const clipped = clipSurface(ground.surface, ground.region);
  const surveys: Survey[] = [];
  let totals = totalsOf(surveys);
  if (hasArea(ground.region.box)) {
    const start = startingCells(ground.region, clipped);
    const surveyor = new Surveyor(ground, clipped, start.texture);
    for (let { cells } = start, added = 0; cells.length > 0; added += cells.length / 4) {
      surveys.push(await surveyor.survey(cells));
      totals = totalsOf(surveys);
      // The more cells it has taken, the more wasted proposals are put up with.
      const tolerable = (0.5 + added / 10_000) * totals.mass;
      if (!(totals.waste > tolerable) || added > MAX_ADDED[start.texture] || surveys.length > MAX_ROUNDS) break;
      cells = quarterWasteful(surveys, (0.25 * totals.squaredWaste) / totals.waste || totals.waste / totals.count);
    }
  }
  const floor = (FLOOR * totals.mass) / totals.area;
  const cells = new NumberList(4 * totals.count);
  const [heights, volumes] = [0, 1].map(() => new Float64Array(totals.count));
  const level = new Uint8Array(totals.count);
  for (const survey of surveys) {
    const from = survey.cells;
    for (let i = 0; i < survey.heights.length; i++) {
      if (survey.heights[i] < 0) continue;
      const k = cells.length / 4;
      cells.addBox(from[4 * i], from[4 * i + 1], from[4 * i + 2], from[4 * i + 3]);
      level[k] = survey.level[i];
      heights[k] = level[k] ? survey.heights[i] : Math.max(floor, survey.heights[i]);
      volumes[k] = heights[k] * survey.areas[i];
    }
  }
  return { cells: cells.values(), heights, volumes, level, mass: totals.mass };
}
