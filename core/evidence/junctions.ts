// Where three or more branches of some lines meet.
import Flatbush from "flatbush";
import { boundsOf } from "../geometry/box";

/** A place that two segments share. Segments are offsets into their `ends`. */
interface Meeting {
  readonly x: number;
  readonly y: number;
  readonly segments: readonly [number, number];
}

/** Places within a few roundings of a coordinate are one. This is no snapping: it is nanometres on a map. */
const ROUNDING = 4e-15;
/** Branches whose bearings differ by less, in radians, are one line drawn twice. */
const SAME_BEARING = 1e-7;

function meetingsOf(ends: Float64Array, a: number, b: number, tolerance: number): Meeting[] {
  const segments = [a, b] as const;
  /** The distance of a vertex to the left of a segment's line, and whether it lies on the segment. */
  const place = (vertex: number, segment: number) => {
    const [run, rise] = [ends[segment + 2] - ends[segment], ends[segment + 3] - ends[segment + 1]];
    const [dx, dy, length] = [
      ends[vertex] - ends[segment],
      ends[vertex + 1] - ends[segment + 1],
      Math.hypot(run, rise),
    ];
    const [side, along] = [(run * dy - rise * dx) / length, (run * dx + rise * dy) / length];
    const on = Math.abs(side) <= tolerance && along >= -tolerance && along <= length + tolerance;
    return { x: ends[vertex], y: ends[vertex + 1], side, on };
  };
  const tips = [place(a, b), place(a + 2, b), place(b, a), place(b + 2, a)];
  const touching = tips.filter(({ on }) => on);
  if (touching.length > 0) return touching.map(({ x, y }) => ({ x, y, segments }));
  const [from, to] = tips;
  if (!(from.side * to.side < 0 && tips[2].side * tips[3].side < 0)) return [];
  const share = from.side / (from.side - to.side);
  return [{ x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y), segments }];
}

function allMeetings(ends: Float64Array, tolerance: number): Meeting[] {
  const segments = Array.from({ length: ends.length / 4 }, (_, i) => 4 * i).filter(
    (at) => Math.hypot(ends[at + 2] - ends[at], ends[at + 3] - ends[at + 1]) > tolerance,
  );
  if (segments.length === 0) return [];
  const boxes = segments.map((at) => boundsOf(ends, at / 2, at / 2 + 2));
  const index = new Flatbush(segments.length);
  for (const box of boxes) index.add(...box);
  index.finish();
  return boxes.flatMap(([west, south, east, north], i) =>
    index
      .search(west - tolerance, south - tolerance, east + tolerance, north + tolerance, (other) => other > i)
      .flatMap((other) => meetingsOf(ends, segments[i], segments[other], tolerance)),
  );
}

function countBranches(ends: Float64Array, segments: ReadonlySet<number>, { x, y }: Meeting, reach: number): number {
  const bearings: number[] = [];
  for (const at of segments) {
    for (const [tip, tail] of [
      [at, at + 2],
      [at + 2, at],
    ]) {
      if (Math.hypot(ends[tip] - x, ends[tip + 1] - y) <= reach) continue;
      const bearing = Math.atan2(ends[tip + 1] - ends[tail + 1], ends[tip] - ends[tail]);
      if (bearings.every((other) => Math.abs(Math.sin((bearing - other) / 2)) > SAME_BEARING)) bearings.push(bearing);
    }
  }
  return bearings.length;
}

/** From segments as [x0, y0, x1, y1] each: the junctions as [x0, y0, x1, y1, …], and the branches at each. */
export function findJunctions(ends: Float64Array): { xy: Float64Array; branches: Float64Array } {
  const tolerance = ROUNDING * Math.max(...boundsOf(ends).map(Math.abs));
  const meetings = allMeetings(ends, tolerance);
  const [xy, branches]: number[][] = [[], []];
  if (meetings.length > 0) {
    const index = new Flatbush(meetings.length);
    for (const { x, y } of meetings) index.add(x, y);
    index.finish();
    // Lines through one place give it more than once, and a crossing at a slant magnifies the rounding.
    const reach = 64 * tolerance;
    const seen = new Uint8Array(meetings.length);
    for (const [i, meeting] of meetings.entries()) {
      if (seen[i]) continue;
      const { x, y } = meeting;
      const same = index.search(x - reach, y - reach, x + reach, y + reach);
      for (const other of same) seen[other] = 1;
      const count = countBranches(ends, new Set(same.flatMap((other) => meetings[other].segments)), meeting, reach);
      if (count < 3) continue;
      xy.push(x, y);
      branches.push(count);
    }
  }
  return { xy: Float64Array.from(xy), branches: Float64Array.from(branches) };
}
