import { baseName } from "../formats/file-names";
import { operationById } from "../operations/registry";
import { quotedList } from "../presentation/format";
import { crsText, recipeText } from "../project/write-recipe";
import type { StepContext } from "../workspace/step-context";
import { paragraph, type Block } from "./document";

/** The recipe that makes these layers and steps again, if it is saved beside the report at `reportPath`. */
export function recipeBlocks(names: ReadonlySet<string>, reportPath: string, context: StepContext): Block[] {
  const { host, frame, archive } = context;
  const located = (path: string) => host.pathFrom(reportPath, path);
  const used = context.layers().filter(({ name }) => names.has(name) || name === archive.studyArea);
  const packed = used.map(({ name }) => name).filter((name) => archive.packed?.includes(name));
  const layers = used.map(({ name, source }) => {
    if (!("path" in source)) return { name, source };
    return { name, source: { ...source, path: packed.includes(name) ? baseName(source.path) : located(source.path) } };
  });
  const steps = context
    .steps()
    .filter(({ name }) => names.has(name))
    .map(({ op, name, params }) => {
      const path = operationById(op).writesFile ? { path: located(String(params.path)) } : {};
      return { op, name, params: { ...params, ...path } };
    });
  // For data in degrees the projection is chosen again, and typed boxes stay in degrees.
  const crs = frame.crs && !frame.typedCrs ? crsText(frame.crs) : undefined;
  const settings = { studyArea: archive.studyArea, crs, unit: frame.unit ?? undefined };
  const advice =
    packed.length > 0
      ? ` The project itself holds the files of ${quotedList(packed)}. Put copies beside the recipe, or use ` +
        "Project › Export as recipe, which writes them out."
      : "";
  return [
    paragraph(
      `Save this beside the report as recipe.json. "lodemap run recipe.json" then repeats the analysis.${advice}`,
    ),
    { type: "code", text: recipeText({ layers, settings, steps, crs: frame.crs }) },
  ];
}
