import { fileURLToPath } from "node:url";
import { parseRecipe, runRecipe } from "../../core/workspace/recipe-runner";
import { jsonText } from "../../main/cli/text-output";
import { nodeHost } from "../../main/files/node-host";

export { drawn } from "./drawn.js";

export const dataPath = (path) => fileURLToPath(new URL(`../data/${path}`, import.meta.url));

/** The layers and settings of the Murchison gold study, to spread into a recipe. */
export const murchison = {
  layers: Object.fromEntries(
    ["gold", "faults", "greenstone", "area"].map((name) => [name, dataPath(`murchison/${name}.shp`)]),
  ),
  studyArea: "area",
  unit: "km",
};

/** Runs a recipe in this process. Gives what `lodemap run --json` prints, and each step's `presentation` too. */
export async function run(recipe, folder = dataPath("")) {
  const output = {};
  await runRecipe(parseRecipe(JSON.stringify(recipe)), nodeHost(folder), {
    warn() {},
    progress() {},
    finished({ name }, { fields, warnings, presentation }) {
      output[name] = { ...JSON.parse(jsonText(fields)), warnings, presentation };
    },
  });
  return output;
}
