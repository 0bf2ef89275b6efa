import type { Box } from "../geometry/box";
import type { Geometry } from "../geometry/geometry";
import type { Sites } from "../surfaces/sites";
import { CellSplitter, GAUSS_OFFSET, PART } from "./cell-splitter";
import { EdgeBuckets } from "./edge-buckets";

/**
 * How a cell, or each part of one that polygons split, is represented.
 * `centre`: one site. `staggered`: one site, shifted by row and column so that no two share an x or a y, which stops
 * a grid of sites from beating against straight faults or raster cells. `gauss`: four equal sites with the part's
 * centroid and second moments.
 */
export type SiteRule = "centre" | "staggered" | "gauss";

/** Parts smaller than this share of their cell are rounding error. */
const LEAST_PART = 1e-9;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
const MAX_BUCKETS_ACROSS = 1024;

const fraction = (value: number): number => value - Math.floor(value);
const withinCell = (value: number): number => (value < 1e-6 ? 1e-6 : value > 1 - 1e-6 ? 1 - 1e-6 : value);

class SiteWriter {
  xy: Float64Array;
  anchors: Float64Array;
  weights: Float64Array;
  count = 0;
  private west = 0.5;
  private south = 0.5;
  private width = 0.5;
  private height = 0.5;
  private area = 0.5;

  constructor(
    capacity: number,
    private readonly rule: SiteRule,
    private readonly unitArea: number,
  ) {
    this.xy = new Float64Array(2 * capacity);
    this.anchors = new Float64Array(2 * capacity);
    this.weights = new Float64Array(capacity);
  }

  /** Later positions run from 0 to 1 across this cell. */
  enter(west: number, south: number, east: number, north: number): void {
    this.west = west;
    this.south = south;
    this.width = east - west;
    this.height = north - south;
    this.area = (this.width * this.height) / this.unitArea;
  }

  private grow(): void {
    for (const name of ["xy", "anchors", "weights"] as const) {
      const grown = new Float64Array(2 * this[name].length);
      grown.set(this[name]);
      this[name] = grown;
    }
  }

  private add(x: number, y: number, anchorX: number, anchorY: number, share: number): void {
    if (this.count === this.weights.length) this.grow();
    const i = this.count++;
    this.xy[2 * i] = this.west + x * this.width;
    this.xy[2 * i + 1] = this.south + y * this.height;
    this.anchors[2 * i] = this.west + anchorX * this.width;
    this.anchors[2 * i + 1] = this.south + anchorY * this.height;
    this.weights[i] = share * this.area;
  }

  addWholeCell(): void {
    if (this.rule === "gauss") {
      for (let corner = 0; corner < 4; corner++) {
        const x = corner & 1 ? 0.5 + GAUSS_OFFSET : 0.5 - GAUSS_OFFSET;
        this.add(x, corner & 2 ? 0.5 + GAUSS_OFFSET : 0.5 - GAUSS_OFFSET, 0.5, 0.5, 0.25);
      }
    } else if (this.rule === "staggered") {
      const x = withinCell(fraction(0.5 + (this.south / this.height) * GOLDEN));
      const y = withinCell(fraction(0.5 + (this.west / this.width) * Math.SQRT2));
      this.add(x, y, x, y, 1);
    } else {
      this.add(0.5, 0.5, 0.5, 0.5, 1);
    }
  }

  addPart(parts: Float64Array, start: number): void {
    const share = parts[start + PART.area];
    if (share < LEAST_PART) return;
    const anchorX = parts[start + PART.anchorX];
    const anchorY = parts[start + PART.anchorY];
    const x = parts[start + PART.x] / share;
    const y = parts[start + PART.y] / share;
    if (this.rule !== "gauss") return this.add(x, y, anchorX, anchorY, share);
    // The sites are the centroid + L(±1, ±1), where LLᵀ is the part's covariance.
    const xx = Math.sqrt(Math.max(0, parts[start + PART.xx] / share - x * x));
    const yx = xx > 1e-6 ? (parts[start + PART.xy] / share - x * y) / xx : 0;
    const yy = Math.sqrt(Math.max(0, parts[start + PART.yy] / share - y * y - yx * yx));
    for (let corner = 0; corner < 4; corner++) {
      const sign = corner & 1 ? 1 : -1;
      const siteY = y + sign * yx + (corner & 2 ? yy : -yy);
      this.add(withinCell(x + sign * xx), withinCell(siteY), anchorX, anchorY, share / 4);
    }
  }
}

/** Splits the cells of a box by the polygons, and gives every part its sites. Weights are in units of `unitArea`. */
export function placeSites(
  box: Box,
  cells: Float64Array,
  polygons: readonly Geometry[],
  rule: SiteRule,
  unitArea: number,
): { sites: Sites; weights: Float64Array } {
  const cellCount = cells.length / 4;
  const across = Math.min(MAX_BUCKETS_ACROSS, Math.ceil(2 * Math.sqrt(cellCount)));
  const splitter = polygons.length > 0 ? new CellSplitter(new EdgeBuckets(polygons, box, across)) : null;
  const writer = new SiteWriter(
    Math.ceil(cellCount * (rule === "gauss" ? 4 : 1) * (splitter ? 1.3 : 1)),
    rule,
    unitArea,
  );
  for (let i = 0; i < cells.length; i += 4) {
    writer.enter(cells[i], cells[i + 1], cells[i + 2], cells[i + 3]);
    const partCount = splitter ? splitter.split(cells[i], cells[i + 1], cells[i + 2], cells[i + 3]) : 0;
    if (!splitter || partCount < 2) writer.addWholeCell();
    else for (let part = 0; part < partCount; part++) writer.addPart(splitter.parts, part * PART.size);
  }
  const { xy, anchors, weights, count } = writer;
  const sites = { xy: xy.subarray(0, 2 * count), anchors: splitter ? anchors.subarray(0, 2 * count) : undefined };
  return { sites, weights: weights.subarray(0, count) };
}
