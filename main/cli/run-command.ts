import { readFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { UserError, messageOf, toProblem } from "../../core/errors";
import { decodeRecipe, parseRecipe, runRecipe } from "../../core/workspace/recipe-runner";
import { nodeHost } from "../files/node-host";
import { jsonText, printable, problemText, resultText } from "./text-output";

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
export async function runCommand(path: string, { json }: { json: boolean }): Promise<number> {
  const { stdout, stderr } = process;
  const status = (text: string) =>
    stderr.isTTY && stderr.write(`\r\x1b[K${printable(text).slice(0, stderr.columns - 1)}`);
  const said = new Set<string>();
  const warn = (message: string) => {
    if (!said.has(message)) stderr.write(`Warning: ${printable(message)}\n`);
    said.add(message);
  };
  const output = new Map<string, unknown>();
  try {
    await runRecipe(parseRecipe(decodeRecipe(await readRecipe(path))), nodeHost(dirname(resolve(path))), {
      warn,
      progress: (step, fraction, activity = "") => status(`${step.name}: ${Math.round(100 * fraction)} % ${activity}`),
      finished(step, result) {
        const { fields, seconds, warnings } = result;
        status("");
        warnings.forEach(warn);
        if (json) output.set(step.name, { ...fields, seconds, warnings });
        else stdout.write(resultText(step, result));
      },
    });
  } catch (error) {
    status("");
    stderr.write(problemText(toProblem(error)));
    if (process.env.LODEMAP_DEBUG) console.error(error);
    return 1;
  }
  if (json) stdout.write(`${jsonText(Object.fromEntries(output))}\n`);
  return 0;
}
