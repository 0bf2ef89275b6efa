import type { VectorData } from "../data/dataset";
import { UserError } from "../errors";
import { heightOf, uniteBoxes, widthOf, type Box } from "../geometry/box";
import { geometryOf, type Geometry } from "../geometry/geometry";
import { formatNumber, formatPercent, quotedList } from "../presentation/format";
import type { Settings } from "../project/recipe";
import { carryGeometry, EDGE_TOLERANCE } from "./carry-geometry";
import { resolveCrs } from "./catalogue";
import { withLocalShift } from "./local-datum";
import { couldBeDegrees, noCrsWarning } from "./placement";
import { METRES_PER_UNIT } from "./proj-string";
import { projectionFor, scaleError } from "./projection-choice";
import { carryBox, latticeOver, nearestTurn, transformBetween, WGS84 } from "./transform";
import type { Crs, Frame } from "./types";

export interface LayerOutline {
  readonly name: string;
  readonly crs: Crs | null;
  /** As `nativeExtent` gives it. */
  readonly extent: Box;
  readonly origin?: VectorData["origin"];
}

/** Lengths that are out by more than this, anywhere in the study area, earn a warning. */
const SCALE_TOLERANCE = 0.005;

const UNIT_NAMES: readonly (readonly [RegExp, string])[] = [
  [/^met(re|er)s?$/, "m"],
  [/^kilomet(re|er)s?$/, "km"],
  [/^f(oo|ee)t$/, "ft"],
  [/^(ftus|us.?(survey.?)?f(oo|ee)?t)$/, "us-ft"],
  [/^miles?$/, "mi"],
  [/^yards?$/, "yd"],
];

function unitOf(given: string | undefined, crs: Crs | null): Pick<Frame, "unit" | "unitLength"> {
  if (!crs) return { unit: given ?? null, unitLength: 1 };
  if (given === undefined) {
    const own = Object.keys(METRES_PER_UNIT).find(
      (key) => Math.abs(METRES_PER_UNIT[key] / crs.metresPerUnit - 1) < 1e-5,
    );
    return { unit: own ?? "map unit", unitLength: 1 };
  }
  const text = given.trim().toLowerCase();
  const unit = UNIT_NAMES.find(([pattern]) => pattern.test(text))?.[1] ?? text;
  if (Object.hasOwn(METRES_PER_UNIT, unit)) return { unit, unitLength: METRES_PER_UNIT[unit] / crs.metresPerUnit };
  const choices = ["m", "km", "ft", "us-ft", "yd", "mi"];
  const message = `"${given}" is not a unit of length that Lodemap knows. Use ${quotedList(choices, "or")}.`;
  throw new UserError("unknown-unit", message, { parameter: "unit", choices });
}

const isEmpty = (box: Box) => !(box[0] <= box[2]);

function boxIn(box: Box, from: Crs | null, to: Crs | null): Box {
  const transform = transformBetween(from, to);
  return transform ? carryBox(box, transform.forward, 4) : box;
}

/** A box of degrees whose east is less than its west crosses the antimeridian. */
const shortWayRound = (box: Box): Box => (box[2] < box[0] ? [box[0], box[1], box[2] + 360, box[3]] : box);

/** The ground, in degrees, that a projection must suit: the study area, else all the layers that are not worldwide. */
function groundInDegrees(studyArea: Settings["studyArea"], layers: readonly LayerOutline[]): Box | undefined {
  if (Array.isArray(studyArea)) {
    if (couldBeDegrees(studyArea)) return shortWayRound(studyArea);
    const message =
      "The study area's box is not in degrees, as the data are. Give it in degrees, or set the project's CRS.";
    throw new UserError("crs-needed", message, { parameter: "studyArea" });
  }
  const outlines = layers
    .map(({ name, crs, extent }) => ({ name, box: crs && !crs.geographic ? boxIn(extent, crs, WGS84) : extent }))
    .filter(({ box }) => !isEmpty(box) && couldBeDegrees(box));
  const area = outlines.find(({ name }) => name === studyArea);
  if (area) return area.box;
  const boxes = outlines.map(({ box }) => box);
  const regional = boxes.filter((box) => widthOf(box) < 90);
  if (regional.length === 0) return boxes.at(0);
  return regional.reduce((union, box) => {
    const turn = nearestTurn(box[0], union[0]) - box[0];
    return uniteBoxes(union, [box[0] + turn, box[1], box[2] + turn, box[3]]);
  });
}

function scaleWarnings(crs: Crs, ground: Box | undefined): string[] {
  const toDegrees = transformBetween(crs, WGS84);
  const error = ground && toDegrees ? scaleError(crs, toDegrees.forward(latticeOver(ground, 2))) : 0;
  if (error <= SCALE_TOLERANCE) return [];
  return [
    `In the project's CRS, ${crs.name}, lengths here are out by up to about ${formatPercent(error, error < 0.1 ? 1 : 2)}. ` +
      "Check the layers' CRSs, or set a project CRS made for this ground, such as its UTM zone.",
  ];
}

/** Points out each layer that is further from the reference than twice their sizes, and than 100 km. */
function distanceWarnings(placed: readonly LayerOutline[], reference: Box, referenceName: string, crs: Crs): string[] {
  const size = (box: Box) => Math.hypot(widthOf(box), heightOf(box));
  return placed.flatMap(({ name, extent, crs: own }) => {
    const gap = (low: number) => Math.max(0, extent[low] - reference[low + 2], reference[low] - extent[low + 2]);
    const distance = Math.hypot(gap(0), gap(1));
    const kilometres = (distance * crs.metresPerUnit) / 1000;
    if (!(kilometres > 100 && distance > 2 * Math.max(size(extent), size(reference)))) return [];
    const advice = own ? `Check its CRS (now ${own.name})` : "Set its CRS";
    const far = `Layer "${name}" lands ${formatNumber(kilometres, 2)} km from ${referenceName}.`;
    return [`${far} ${advice}, and check whether its x and y are swapped.`];
  });
}

/** The plane of a project: its stated CRS, else the study area's or the first layer's that is projected. */
export async function chooseFrame(settings: Settings, layers: readonly LayerOutline[]): Promise<Frame> {
  const { studyArea } = settings;
  const ranked = [...layers.filter(({ name }) => name === studyArea), ...layers];
  const stated = settings.crs ? await resolveCrs(settings.crs) : null;
  const given = stated ?? (ranked.find(({ crs }) => crs && !crs.geographic) ?? ranked.find(({ crs }) => crs))?.crs;
  if (!given) return { crs: null, ...unitOf(settings.unit, null), typedCrs: null, warnings: [] };

  const degrees = given.geographic ? (groundInDegrees(studyArea, layers) ?? ([0, 0, 0, 0] as const)) : null;
  const typedCrs = degrees && (await withLocalShift(given, degrees));
  const projected = degrees ? await projectionFor(given, degrees) : given;
  const placed = layers
    .map((layer) => {
      const assumed = layer.origin === "drawn" && !couldBeDegrees(layer.extent) ? null : typedCrs;
      return {
        ...layer,
        extent: isEmpty(layer.extent) ? layer.extent : boxIn(layer.extent, layer.crs ?? assumed, projected),
      };
    })
    .filter(({ extent }) => !isEmpty(extent));
  const anchor = placed.find(({ name }) => name === studyArea) ?? placed.find((layer) => layer.crs) ?? placed.at(0);
  const ground = Array.isArray(studyArea) ? boxIn(degrees ?? studyArea, typedCrs, projected) : anchor?.extent;
  const crs = ground && (stated || degrees) ? await withLocalShift(projected, ground) : projected;

  const unlabelled = layers.filter((layer) => !layer.crs && layer.origin !== "drawn" && !isEmpty(layer.extent));
  const groundName = studyArea === undefined ? `layer "${anchor?.name}"` : "the study area";
  const warnings = [
    ...(typedCrs ? [`Coordinates in degrees cannot be measured as they are, so the analysis uses ${crs.name}.`] : []),
    ...unlabelled.map(({ name }) => noCrsWarning(name, typedCrs ?? crs)),
    ...(ground ? distanceWarnings(placed, ground, groundName, crs) : []),
    ...scaleWarnings(crs, ground),
  ];
  return { crs, ...unitOf(settings.unit, crs), typedCrs, warnings };
}

/** Locations as the user types them, in map coordinates. */
export function typedToMap(frame: Frame, xy: Float64Array): Float64Array {
  const transform = transformBetween(frame.typedCrs, frame.crs);
  if (!transform) return xy;
  const carried = transform.forward(xy);
  const bad = carried.findIndex((value, i) => Number.isNaN(value) || Math.abs(xy[i]) > 540) & ~1;
  if (bad < 0) return carried;
  const message = `(${xy[bad]}, ${xy[bad + 1]}) is not a longitude and latitude. The data are in degrees, so locations must be too.`;
  throw new UserError("not-degrees", message);
}

/** Map coordinates as the user would type them. */
export function mapToTyped(frame: Frame, xy: Float64Array): Float64Array {
  return transformBetween(frame.crs, frame.typedCrs)?.forward(xy) ?? xy;
}

/** The bounds on the map of a box as the user types it. */
export function typedBoxToMap(frame: Frame, box: Box): Box {
  return frame.typedCrs ? carryBox(shortWayRound(box), (xy) => typedToMap(frame, xy), 32) : box;
}

/** The outline on the map of a box typed in degrees, which follows meridians and parallels. Null if the box is the map's own. */
export function typedBoxOutline(frame: Frame, box: Box): Geometry | null {
  if (!frame.typedCrs) return null;
  const [west, south, east, north] = shortWayRound(box);
  const middle = (west + east) / 2;
  const ring = [
    [west, south],
    [middle, south],
    [east, south],
    [east, north],
    [middle, north],
    [west, north],
  ];
  return carryGeometry(geometryOf("polygons", [[ring]]), (xy) => typedToMap(frame, xy), true, EDGE_TOLERANCE);
}
