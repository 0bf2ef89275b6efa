import { operationById } from "../operations/registry";
import type { LayerSource } from "../project/recipe";
import type { StepContext } from "../workspace/step-context";

/** The way from a file's folder to another file, with forward slashes. Between drives there is none. */
function relativePath(from: string, to: string): string {
  const [start, end] = [from.split(/[\\/]/).slice(0, -1), to.split(/[\\/]/)];
  let shared = 0;
  while (shared < start.length && start[shared] === end[shared]) shared++;
  return (shared === 0 ? end : [...start.slice(shared).map(() => ".."), ...end.slice(shared)]).join("/");
}

const oneLine = (value: unknown): string => JSON.stringify(value, null, 1).replace(/\n\s*/g, " ");

/** The recipe that makes these layers and steps again, if it is saved beside the report at `reportPath`. */
export function recipeText(names: ReadonlySet<string>, reportPath: string, context: StepContext): string {
  const { host, frame, archive } = context;
  const located = (path: string) => relativePath(host.resolve(reportPath), host.resolve(path));
  const sourceOf = (source: LayerSource) => {
    if (!("path" in source)) return { ...source, crs: source.crs ?? frame.crs?.code ?? frame.crs?.definition };
    return Object.keys(source).length === 1 ? located(source.path) : { ...source, path: located(source.path) };
  };
  const layers = context
    .layers()
    .filter(({ name }) => names.has(name) || name === archive.studyArea)
    .map(({ name, source }) => `    ${JSON.stringify(name)}: ${oneLine(sourceOf(source))}`);
  const steps = context
    .steps()
    .filter(({ name }) => names.has(name))
    .map(({ op, name, params }) => {
      const path = operationById(op).writesFile ? { path: located(String(params.path)) } : {};
      return `    ${oneLine({ op, as: name, ...params, ...path })}`;
    });
  // For data in degrees the projection is chosen again, and typed boxes stay in degrees.
  const crs = frame.typedCrs ? undefined : (frame.crs?.code ?? frame.crs?.definition);
  const settings = Object.entries({ studyArea: archive.studyArea, crs, unit: frame.unit ?? undefined })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `  "${key}": ${oneLine(value)},`);
  return [
    "{",
    '  "layers": {',
    layers.join(",\n"),
    "  },",
    ...settings,
    '  "steps": [',
    steps.join(",\n"),
    "  ]",
    "}",
  ].join("\n");
}
