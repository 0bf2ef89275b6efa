import { readFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { UserError, messageOf, toProblem } from "../../core/errors";
import { decodeRecipe, parseRecipe, runRecipe, type RecipeListener } from "../../core/workspace/recipe-runner";
import { nodeHost } from "../files/node-host";
import type { Installation } from "../installation";
import { statusLine } from "./status-line";
import { jsonText, printable, problemText, resultText } from "./text-output";

export interface RunOptions {
  readonly json: boolean;
  /** The path of a project to write. */
  readonly project?: string;
  readonly pack: boolean;
  readonly overwrite: boolean;
}

async function readRecipe(path: string): Promise<Uint8Array> {
  try {
    return await readFile(path);
  } catch (error) {
    const cause =
      (error as NodeJS.ErrnoException).code === "ENOENT" ? "was not found" : `cannot be read (${messageOf(error)})`;
    throw new UserError("recipe-unreadable", `The recipe "${path}" ${cause}. Give the path of a .json file.`);
  }
}

/** `lodemap run`. Results go to standard output and all else to standard error. Returns the exit status. */
export async function runCommand(installation: Installation, path: string, options: RunOptions): Promise<number> {
  const { stdout, stderr } = process;
  const { json, project, pack, overwrite } = options;
  const status = statusLine(stderr);
  const said = new Set<string>();
  const warn = (message: string) => {
    status.clear();
    if (!said.has(message)) stderr.write(`Warning: ${printable(message)}\n`);
    said.add(message);
  };
  const output = new Map<string, unknown>();
  try {
    if (project === undefined && (pack || overwrite))
      throw new UserError("bad-option", `${pack ? "--pack" : "--overwrite"} needs --project, with a file to write.`);
    const recipe = parseRecipe(decodeRecipe(await readRecipe(path)));
    const placeOf = (name: string) => `${recipe.steps.findIndex(({ as }) => as === name) + 1}/${recipe.steps.length}`;
    const listener: RecipeListener = {
      warn,
      progress: ({ name }, fraction, activity) => status.show(`[${placeOf(name)}] ${name}`, fraction, activity),
      finished(step, result) {
        const { fields, seconds, warnings } = result;
        status.clear();
        warnings.forEach(warn);
        if (json) output.set(step.name, { ...fields, seconds, warnings });
        else stdout.write(resultText(step, result));
      },
    };
    status.show("Reading the layers");
    if (project === undefined) await runRecipe(recipe, nodeHost(dirname(resolve(path))), listener);
    else {
      const { runIntoProject } = await import("./project-run");
      const written = await runIntoProject(installation, resolve(path), { path: project, pack, overwrite }, listener);
      status.clear();
      stderr.write(`Wrote the project ${printable(written)}\n`);
    }
    status.clear();
  } catch (error) {
    status.clear();
    stderr.write(problemText(toProblem(error)));
    if (process.env.LODEMAP_DEBUG) console.error(error);
    return 1;
  }
  if (json) stdout.write(`${jsonText(Object.fromEntries(output))}\n`);
  return 0;
}
