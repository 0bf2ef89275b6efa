import { chooseFrame } from "../../core/crs/frame";
import { carryBox, transformBetween } from "../../core/crs/transform";
import type { Crs, Frame } from "../../core/crs/types";
import { crsText } from "../../core/project/write-recipe";
import type { FrameRequest, OutputOf } from "../jobs/task-contract";

const typedSystem = ({ crs, typedCrs }: Frame) => typedCrs ?? crs;
const nameOf = (crs: Crs | null) => (crs ? crsText(crs) : undefined);

/** The frame of a project that is being edited. Unlike a recipe's, it stays put while layers come and go. */
export async function reframe(request: FrameRequest): Promise<OutputOf<"chooseFrame">> {
  const { settings, layers, previous, heldCrs, preferredUnit } = request;
  let { studyArea } = settings;
  const crs = settings.crs ?? heldCrs;
  const named = typeof studyArea === "string" ? studyArea : undefined;
  const system = typedSystem(await chooseFrame({ crs, studyArea: named }, layers));

  const transform = request.carriesBox ? transformBetween(typedSystem(previous), system) : null;
  if (transform && Array.isArray(studyArea)) studyArea = [...carryBox(studyArea, transform.forward)];

  const unit = settings.unit ?? (system ? (preferredUnit ?? undefined) : undefined);
  const chosen = await chooseFrame({ crs, unit, studyArea }, layers);
  // One CRS can be spelled in several ways, and a new spelling is no reason for results to go stale.
  const same = crs !== undefined && !chosen.typedCrs && nameOf(chosen.crs) === nameOf(previous.crs);
  return {
    frame: same ? { ...chosen, crs: previous.crs } : chosen,
    defaults: { crs: settings.crs ? undefined : nameOf(typedSystem(chosen)), unit: settings.unit ? undefined : unit },
    studyArea,
  };
}
