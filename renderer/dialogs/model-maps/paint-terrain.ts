// Draws coloured relief in three dimensions with a depth buffer of its own, so that it needs no GPU.
import type { Rgb } from "../../../core/presentation/colours";

/** A grid of vertices, row by row from the north-west. */
export interface Terrain {
  readonly columns: number;
  readonly rows: number;
  /** From 0 to 1, and NaN where there is no ground. */
  readonly heights: Float32Array;
  /** Red, green and blue for each vertex. */
  readonly colours: Uint8Array;
  /** Points, as a column and a row each. */
  readonly marks: Float32Array;
}

export interface Camera {
  /** The compass bearing that it looks along, and how far it looks down, in degrees. */
  readonly bearing: number;
  readonly tilt: number;
  readonly zoom: number;
  /** The height of the relief, as a share of the ground's longer side. */
  readonly relief: number;
}

const RADIANS = Math.PI / 180;
/** Towards the sun: east, north and up. It stands in the north-west. */
const SUN = [-0.5, 0.5, Math.SQRT1_2];
const WALL: Rgb = [150, 140, 128];
/** The walls reach this share of the longer side below the lowest ground. */
const PLINTH = 0.025;
/** The numbers of a projected vertex: x, y, depth, red, green, blue. */
const STRIDE = 6;

/** From a column, a row and a height to a pixel and a depth. The projection is parallel, so scales stay true. */
function projector({ columns, rows }: Terrain, camera: Camera, width: number, height: number) {
  const longer = Math.max(columns, rows);
  const [sinB, cosB] = [Math.sin(camera.bearing * RADIANS), Math.cos(camera.bearing * RADIANS)];
  const [sinT, cosT] = [Math.sin(camera.tilt * RADIANS), Math.cos(camera.tilt * RADIANS)];
  const diagonal = Math.hypot(columns, rows);
  const tall = diagonal * sinT + (camera.relief + PLINTH) * longer * cosT;
  const scale = camera.zoom * Math.min(width / diagonal, height / tall);
  return (column: number, row: number, level: number, into: Float32Array, at: number) => {
    const [east, north] = [column - (columns - 1) / 2, (rows - 1) / 2 - row];
    const up = (level - camera.relief / 2) * longer;
    const ahead = east * sinB + north * cosB;
    into[at] = width / 2 + scale * (east * cosB - north * sinB);
    into[at + 1] = height / 2 - scale * (ahead * sinT + up * cosT);
    into[at + 2] = ahead * cosT - up * sinT;
  };
}

/** Lambert's law, with enough ambient light that colours can still be read in the shade. */
function brightness({ columns, rows, heights }: Terrain, column: number, row: number, rise: number): number {
  const here = heights[row * columns + column];
  const at = (c: number, r: number) => {
    const height = c >= 0 && c < columns && r >= 0 && r < rows ? heights[r * columns + c] : NaN;
    return Number.isNaN(height) ? here : height;
  };
  const east = (rise * (at(column + 1, row) - at(column - 1, row))) / 2;
  const north = (rise * (at(column, row - 1) - at(column, row + 1))) / 2;
  const lit = (SUN[2] - east * SUN[0] - north * SUN[1]) / Math.sqrt(1 + east * east + north * north);
  return Math.max(0.5, 0.97 + 0.55 * (lit - SUN[2]));
}

/** Fills the triangle of the vertices at a, b and c, where it is nearer than what is there. */
function fillTriangle(
  { data, width, height }: ImageData,
  depths: Float32Array,
  v: Float32Array,
  a: number,
  b: number,
  c: number,
) {
  const area = (v[b] - v[a]) * (v[c + 1] - v[a + 1]) - (v[c] - v[a]) * (v[b + 1] - v[a + 1]);
  if (!(Math.abs(area) > 1e-9)) return;
  const right = Math.min(width - 1, Math.max(v[a], v[b], v[c]));
  const bottom = Math.min(height - 1, Math.max(v[a + 1], v[b + 1], v[c + 1]));
  const left = Math.max(0, Math.ceil(Math.min(v[a], v[b], v[c])));
  for (let y = Math.max(0, Math.ceil(Math.min(v[a + 1], v[b + 1], v[c + 1]))); y <= bottom; y++) {
    for (let x = left; x <= right; x++) {
      const ofB = ((x - v[a]) * (v[c + 1] - v[a + 1]) - (v[c] - v[a]) * (y - v[a + 1])) / area;
      const ofC = ((v[b] - v[a]) * (y - v[a + 1]) - (x - v[a]) * (v[b + 1] - v[a + 1])) / area;
      const ofA = 1 - ofB - ofC;
      if (ofA < -1e-4 || ofB < -1e-4 || ofC < -1e-4) continue;
      const pixel = y * width + x;
      const depth = ofA * v[a + 2] + ofB * v[b + 2] + ofC * v[c + 2];
      if (depth >= depths[pixel]) continue;
      depths[pixel] = depth;
      for (let k = 0; k < 3; k++) data[4 * pixel + k] = ofA * v[a + 3 + k] + ofB * v[b + 3 + k] + ofC * v[c + 3 + k];
      data[4 * pixel + 3] = 255;
    }
  }
}

type Project = ReturnType<typeof projector>;

function paintGround(image: ImageData, depths: Float32Array, terrain: Terrain, project: Project, relief: number) {
  const { columns, rows, heights, colours } = terrain;
  const vertices = new Float32Array(STRIDE * heights.length);
  for (let i = 0; i < heights.length; i++) {
    const [column, row] = [i % columns, Math.floor(i / columns)];
    project(column, row, heights[i] * relief, vertices, STRIDE * i);
    const light = brightness(terrain, column, row, relief * Math.max(columns, rows));
    for (let k = 0; k < 3; k++) vertices[STRIDE * i + 3 + k] = colours[3 * i + k] * light;
  }
  const isCell = (column: number, row: number) => {
    if (column < 0 || row < 0 || column >= columns - 1 || row >= rows - 1) return false;
    const i = row * columns + column;
    return !Number.isNaN(heights[i] + heights[i + 1] + heights[i + columns] + heights[i + columns + 1]);
  };
  const wall = new Float32Array(4 * STRIDE);
  const paintWall = (ends: readonly number[], light: number) => {
    for (let corner = 0; corner < 4; corner++) {
      const i = ends[corner & 1];
      project(i % columns, Math.floor(i / columns), corner < 2 ? heights[i] * relief : -PLINTH, wall, STRIDE * corner);
      WALL.forEach((part, k) => (wall[STRIDE * corner + 3 + k] = part * light));
    }
    fillTriangle(image, depths, wall, 0, STRIDE, 2 * STRIDE);
    fillTriangle(image, depths, wall, STRIDE, 2 * STRIDE, 3 * STRIDE);
  };
  for (let row = 0; row < rows - 1; row++) {
    for (let column = 0; column < columns - 1; column++) {
      if (!isCell(column, row)) continue;
      const [north, south] = [row * columns + column, (row + 1) * columns + column];
      fillTriangle(image, depths, vertices, STRIDE * north, STRIDE * (north + 1), STRIDE * south);
      fillTriangle(image, depths, vertices, STRIDE * (north + 1), STRIDE * south, STRIDE * (south + 1));
      if (!isCell(column, row - 1)) paintWall([north, north + 1], 1);
      if (!isCell(column - 1, row)) paintWall([north, south], 0.95);
      if (!isCell(column, row + 1)) paintWall([south, south + 1], 0.85);
      if (!isCell(column + 1, row)) paintWall([north + 1, south + 1], 0.8);
    }
  }
}

/** A point is seen if the ground in front of it is less than this many cells nearer. */
const MARK_SLACK = 4;

/** Fills the canvas. Where there is no ground it is see-through. */
export function paintTerrain(context: CanvasRenderingContext2D, terrain: Terrain, camera: Camera): void {
  const { width, height } = context.canvas;
  const image = new ImageData(width, height);
  const depths = new Float32Array(width * height).fill(Infinity);
  const project = projector(terrain, camera, width, height);
  paintGround(image, depths, terrain, project, camera.relief);
  context.putImageData(image, 0, 0);

  const { columns, heights, marks } = terrain;
  const place = new Float32Array(3);
  const radius = (marks.length > 2000 ? 1.2 : 2.2) * (width / 860);
  context.beginPath();
  for (let i = 0; i < marks.length; i += 2) {
    const level = heights[Math.round(marks[i + 1]) * columns + Math.round(marks[i])];
    project(marks[i], marks[i + 1], level * camera.relief, place, 0);
    if (!(place[2] < depths[Math.round(place[1]) * width + Math.round(place[0])] + MARK_SLACK)) continue;
    context.moveTo(place[0] + radius, place[1]);
    context.arc(place[0], place[1], radius, 0, 2 * Math.PI);
  }
  Object.assign(context, { fillStyle: "#14202e", strokeStyle: "#ffffffb0", lineWidth: 0.8 * radius });
  context.stroke();
  context.fill();
}
