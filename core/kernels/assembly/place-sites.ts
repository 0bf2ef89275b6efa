import { CellSplitter, GAUSS_OFFSET, Part } from "./cell-splitter";
import { divide } from "./cells";
import { EdgeBuckets } from "./edge-buckets";
import { Floats, Integers, resized, setResult, unfilled } from "./memory";

/** In the order of `SITE_RULES` in core/quadrature/place-sites.ts, which explains them. */
enum Rule {
  Centre,
  Staggered,
  Gauss,
}

/** Parts smaller than this share of their cell are rounding error. */
const LEAST_PART = 1e-9;
const GOLDEN = 0.6180339887498949;
const MAX_BUCKETS_ACROSS = 1024;

function withinCell(position: f64): f64 {
  return position < 1e-6 ? 1e-6 : position > 1 - 1e-6 ? 1 - 1e-6 : position;
}

function staggered(steps: f64): f64 {
  return withinCell(0.5 + steps - floor(0.5 + steps));
}

class SiteWriter {
  private xy: Floats;
  private anchors: Floats;
  private weights: Floats;
  private count: i32 = 0;
  private west: f64 = 0;
  private south: f64 = 0;
  private width: f64 = 0;
  private height: f64 = 0;
  private area: f64 = 0;

  constructor(
    capacity: i32,
    private readonly anchored: bool,
    private readonly rule: Rule,
    private readonly unitArea: f64,
  ) {
    this.xy = unfilled<f64>(2 * capacity);
    this.anchors = unfilled<f64>(anchored ? 2 * capacity : 0);
    this.weights = unfilled<f64>(capacity);
  }

  /** Later positions run from 0 to 1 across this cell. */
  enter(west: f64, south: f64, east: f64, north: f64): void {
    this.west = west;
    this.south = south;
    this.width = east - west;
    this.height = north - south;
    this.area = (this.width * this.height) / this.unitArea;
  }

  private resize(capacity: i32): void {
    this.xy = resized(this.xy, 2 * capacity);
    if (this.anchored) this.anchors = resized(this.anchors, 2 * capacity);
    this.weights = resized(this.weights, capacity);
  }

  private add(x: f64, y: f64, anchorX: f64, anchorY: f64, share: f64): void {
    if (this.count == this.weights.length) this.resize(2 * this.count);
    const i = this.count++;
    this.xy[2 * i] = this.west + x * this.width;
    this.xy[2 * i + 1] = this.south + y * this.height;
    this.weights[i] = share * this.area;
    if (!this.anchored) return;
    this.anchors[2 * i] = this.west + anchorX * this.width;
    this.anchors[2 * i + 1] = this.south + anchorY * this.height;
  }

  addWholeCell(): void {
    if (this.rule == Rule.Gauss) {
      for (let corner = 0; corner < 4; corner++) {
        const x = corner & 1 ? 0.5 + GAUSS_OFFSET : 0.5 - GAUSS_OFFSET;
        this.add(x, corner & 2 ? 0.5 + GAUSS_OFFSET : 0.5 - GAUSS_OFFSET, 0.5, 0.5, 0.25);
      }
    } else if (this.rule == Rule.Staggered) {
      const x = staggered((this.south / this.height) * GOLDEN);
      const y = staggered((this.west / this.width) * Math.SQRT2);
      this.add(x, y, x, y, 1);
    } else {
      this.add(0.5, 0.5, 0.5, 0.5, 1);
    }
  }

  addPart(parts: Floats, start: i32): void {
    const share = parts[start + Part.Area];
    if (share < LEAST_PART) return;
    const anchorX = parts[start + Part.AnchorX];
    const anchorY = parts[start + Part.AnchorY];
    const x = parts[start + Part.X] / share;
    const y = parts[start + Part.Y] / share;
    if (this.rule != Rule.Gauss) return this.add(x, y, anchorX, anchorY, share);
    // The sites are the centroid + L(±1, ±1), where LLᵀ is the part's covariance.
    const xx = sqrt(max(0.0, parts[start + Part.XX] / share - x * x));
    const yx = xx > 1e-6 ? (parts[start + Part.XY] / share - x * y) / xx : 0.0;
    const yy = sqrt(max(0.0, parts[start + Part.YY] / share - y * y - yx * yx));
    for (let corner = 0; corner < 4; corner++) {
      const sign = corner & 1 ? 1.0 : -1.0;
      const siteY = y + sign * yx + (corner & 2 ? yy : -yy);
      this.add(withinCell(x + sign * xx), withinCell(siteY), anchorX, anchorY, share / 4);
    }
  }

  finish(): void {
    this.resize(this.count);
    setResult(0, this.xy);
    setResult(1, this.anchors);
    setResult(2, this.weights);
  }
}

/**
 * Cell i stands for tiles[2i] × tiles[2i + 1] equal cells, or for itself if `tiles` is empty.
 * Results: the sites, their anchors (none if there are no edges) and their weights.
 */
export function placeSites(
  box: Floats,
  cells: Floats,
  tiles: Integers,
  ends: Floats,
  features: Integers,
  rule: Rule,
  unitArea: f64,
): void {
  let cellCount = tiles.length > 0 ? 0 : cells.length / 4;
  for (let i = 0; i < tiles.length; i += 2) cellCount += tiles[i] * tiles[i + 1];
  const hasEdges = features.length > 0;
  const across = hasEdges ? min(MAX_BUCKETS_ACROSS, i32(ceil(1.5 * sqrt(f64(cellCount))))) : 1;
  const splitter = new CellSplitter(new EdgeBuckets(ends, box, across), features);
  const expectedParts = cellCount + min(cellCount / 2, features.length);
  const writer = new SiteWriter((rule == Rule.Gauss ? 4 : 1) * expectedParts, hasEdges, rule, unitArea);
  for (let i = 0; i < cells.length; i += 4) {
    const nx = tiles.length > 0 ? tiles[i >> 1] : 1;
    const ny = tiles.length > 0 ? tiles[(i >> 1) + 1] : 1;
    for (let row = 0; row < ny; row++) {
      const south = divide(cells[i + 1], cells[i + 3], row, ny);
      const north = divide(cells[i + 1], cells[i + 3], row + 1, ny);
      for (let column = 0; column < nx; column++) {
        const west = divide(cells[i], cells[i + 2], column, nx);
        const east = divide(cells[i], cells[i + 2], column + 1, nx);
        writer.enter(west, south, east, north);
        const partCount = hasEdges ? splitter.split(west, south, east, north) : 0;
        if (partCount < 2) writer.addWholeCell();
        else for (let part = 0; part < partCount; part++) writer.addPart(splitter.parts, part * Part.Size);
      }
    }
  }
  writer.finish();
}
