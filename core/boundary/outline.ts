// The boundary of any region, which is all that edge corrections need to know of it.
import type Flatbush from "flatbush";
import { boundsOf, heightOf, widthOf, type Box } from "../geometry/box";
import { indexSegments } from "../geometry/segment-index";
import { segmentsOf } from "../geometry/segments";
import { NumberList } from "../numerics/number-list";
import { insideFlags, type Region } from "../surfaces/region";
import { detailsOf, type Surface } from "../surfaces/surface";
import { maskOf } from "./region-mask";

/** In map coordinates. */
export interface Outline {
  /** [x0, y0, x1, y1] for each edge, in no order, with the region on its left. */
  readonly ends: Float64Array;
  readonly box: Box;
  readonly area: number;
  /** The region fills its box. */
  readonly rectangle: boolean;
  /** Lines nearer to each other than this count as one. */
  readonly tolerance: number;
  /** 0 if the outline is exact. Otherwise how far from the truth it may be. */
  readonly blur: number;
}

/** Segments that may be part of the boundary, and may cross or repeat each other. */
class Candidates {
  private readonly index: Flatbush;

  constructor(
    private readonly ends: Float64Array,
    private readonly tolerance: number,
  ) {
    this.index = indexSegments(ends);
  }

  private near([xmin, ymin, xmax, ymax]: Box): number[] {
    const margin = 2 * this.tolerance;
    return this.index.search(xmin - margin, ymin - margin, xmax + margin, ymax + margin);
  }

  /** The distances along a segment, from 0 to its length, at which others cross or touch it. */
  private cutsOf(segment: number, alongX: number, alongY: number, length: number): number[] {
    const { ends, tolerance } = this;
    const cuts = [0, length];
    for (const other of this.near(boundsOf(ends, 2 * segment, 2 * segment + 2))) {
      const x0 = ends[4 * other] - ends[4 * segment];
      const y0 = ends[4 * other + 1] - ends[4 * segment + 1];
      const x1 = ends[4 * other + 2] - ends[4 * segment];
      const y1 = ends[4 * other + 3] - ends[4 * segment + 1];
      const from = x0 * alongX + y0 * alongY;
      const to = x1 * alongX + y1 * alongY;
      const fromSide = y0 * alongX - x0 * alongY;
      const toSide = y1 * alongX - x1 * alongY;
      if (Math.abs(fromSide) <= 2 * tolerance) cuts.push(from);
      if (Math.abs(toSide) <= 2 * tolerance) cuts.push(to);
      if (fromSide * toSide < 0) cuts.push(from + ((to - from) * fromSide) / (fromSide - toSide));
    }
    return cuts.filter((cut) => cut >= 0 && cut <= length).sort((a, b) => a - b);
  }

  /** Whether an earlier segment passes between the two probes at (x, y) ± (dx, dy), and so stands for this one. */
  private isRepeated(segment: number, x: number, y: number, dx: number, dy: number): boolean {
    const { ends } = this;
    return this.near([x, y, x, y]).some((other) => {
      if (other >= segment) return false;
      const [x0, y0] = [ends[4 * other] - x, ends[4 * other + 1] - y];
      const [x1, y1] = [ends[4 * other + 2] - x, ends[4 * other + 3] - y];
      const straddles = (x0 * dy - y0 * dx) * (x1 * dy - y1 * dx) < 0;
      return straddles && Math.abs(x0 * y1 - x1 * y0) <= Math.abs((x1 - x0) * dy - (y1 - y0) * dx);
    });
  }

  /** Pieces that nothing crosses or repeats, each with a probe just to its left and one just to its right. */
  pieces(): { pieces: Float64Array; probes: Float64Array } {
    const { ends, tolerance } = this;
    const [pieces, probes] = [new NumberList(ends.length), new NumberList(ends.length)];
    for (let segment = 0; segment < ends.length / 4; segment++) {
      const [x, y] = [ends[4 * segment], ends[4 * segment + 1]];
      const length = Math.hypot(ends[4 * segment + 2] - x, ends[4 * segment + 3] - y);
      if (length <= tolerance) continue;
      const [alongX, alongY] = [(ends[4 * segment + 2] - x) / length, (ends[4 * segment + 3] - y) / length];
      const [dx, dy] = [-alongY * tolerance, alongX * tolerance];
      let from = 0;
      for (const to of this.cutsOf(segment, alongX, alongY, length)) {
        if (to - from <= tolerance) continue;
        const [middleX, middleY] = [x + (alongX * (from + to)) / 2, y + (alongY * (from + to)) / 2];
        if (!this.isRepeated(segment, middleX, middleY, dx, dy)) {
          pieces.addBox(x + alongX * from, y + alongY * from, x + alongX * to, y + alongY * to);
          probes.addBox(middleX + dx, middleY + dy, middleX - dx, middleY - dy);
        }
        from = to;
      }
    }
    return { pieces: pieces.values(), probes: probes.values() };
  }
}

const followsPolygons = ({ details }: Surface): boolean => details.every(({ type }) => type === "edges");

/**
 * Conditions on polygons give their edges, and all others the boundary of their mask. These are cut wherever they
 * meet, and a piece is kept if the region lies on one side of it only. So overlaps and shared edges vanish.
 */
export async function outlineOf({ box, conditions }: Region): Promise<Outline> {
  const tolerance = Math.max(1e-9 * Math.max(widthOf(box), heightOf(box)), 1e-12 * Math.max(...box.map(Math.abs)));
  const polygonal = conditions.filter(followsPolygons);
  const mask = await maskOf(
    box,
    conditions.filter((condition) => !followsPolygons(condition)),
  );
  let ends = mask.boundary();
  if (polygonal.length > 0 && ends.length > 0) {
    const all = new NumberList();
    const layers = new Set(detailsOf(polygonal).flatMap((detail) => (detail.type === "edges" ? detail.polygons : [])));
    for (const list of [ends, ...[...layers].map((layer) => segmentsOf(layer).ends)]) list.forEach((at) => all.add(at));
    const { pieces, probes } = new Candidates(all.values(), tolerance).pieces();
    const inside = await insideFlags({ box, conditions: polygonal }, { xy: probes });
    const kept = new NumberList();
    for (let i = 0; i < pieces.length; i += 4) {
      const left = inside[i / 2] === 1 && mask.holds(probes[i], probes[i + 1]);
      const right = inside[i / 2 + 1] === 1 && mask.holds(probes[i + 2], probes[i + 3]);
      if (left && !right) kept.addBox(pieces[i], pieces[i + 1], pieces[i + 2], pieces[i + 3]);
      if (right && !left) kept.addBox(pieces[i + 2], pieces[i + 3], pieces[i], pieces[i + 1]);
    }
    ends = kept.values();
  }
  let area = 0;
  for (let i = 0; i < ends.length; i += 4) area += ((ends[i] + ends[i + 2]) / 2 - box[0]) * (ends[i + 3] - ends[i + 1]);
  const bounds = boundsOf(ends);
  const rectangle = area > (1 - 1e-9) * widthOf(bounds) * heightOf(bounds);
  return { ends, box: bounds, area, rectangle, tolerance, blur: mask.blur };
}
