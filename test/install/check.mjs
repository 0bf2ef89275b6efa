// Installs Lodemap outside the checkout, under the system's own Node, and uses it there. It needs the npm registry.
//   npm run test:install          from the tarball
//   npm run test:install -- git   from this repository's last commit
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { launchApp, ROOT, temporaryFolder } from "../support/app.js";

const folder = temporaryFolder();
const prefix = join(folder, "prefix");
const lodemap = join(prefix, "bin/lodemap");
const env = {
  ...process.env,
  // npm has put the checkout's own Node and tools on the path.
  PATH: process.env.PATH.split(delimiter)
    .filter((place) => !place.includes("node_modules/.bin"))
    .join(delimiter),
  ELECTRON_SKIP_BINARY_DOWNLOAD: "1",
};
const run = (program, args, cwd = folder) =>
  execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe", maxBuffer: 2 ** 26 }).trim();

function install(fromGit) {
  const tarball = () => join(folder, run("npm", ["pack", "--silent", "--pack-destination", folder], ROOT));
  const source = fromGit ? ["--install-links", `git+${pathToFileURL(ROOT)}`] : [tarball()];
  run("npm", ["install", "--global", "--prefix", prefix, "--prefer-offline", "--no-audit", "--no-fund", ...source]);
  assert.equal(run(lodemap, ["--version"]), JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).version);
}

/** The report and the project need the packages that are not bundled: PDFKit, its fonts and SQLite. */
function runTheSample() {
  cpSync(join(prefix, "lib/node_modules/lodemap/resources/samples/murchison"), folder, { recursive: true });
  const { fit } = JSON.parse(run(lodemap, ["run", "recipe.json", "--json"]));
  const { estimate } = fit.coefficients.dfault;
  assert.ok(Math.abs(estimate + 0.111) < 0.002, `The coefficient of dfault is ${estimate}.`);
  assert.equal(readFileSync(join(folder, "prospectivity.tif"), "latin1").slice(0, 3), "II*");

  const recipe = JSON.parse(readFileSync(join(folder, "recipe.json"), "utf8"));
  recipe.steps.push({ op: "report", as: "report", path: "report.pdf", sections: ["summary"] });
  writeFileSync(join(folder, "reported.json"), JSON.stringify(recipe));
  run(lodemap, ["run", "reported.json", "--project", "study.lodemap"]);
  assert.equal(readFileSync(join(folder, "report.pdf"), "latin1").slice(0, 4), "%PDF");
}

async function openTheProject() {
  const { page, close } = await launchApp({
    project: join(folder, "study.lodemap"),
    start: { command: [lodemap], env },
  });
  try {
    page.setDefaultTimeout(60_000);
    await page.getByRole("treeitem", { name: "prospectivity", exact: true }).waitFor();
    await page.locator(".map-view[data-drawn]").waitFor();
    await page.keyboard.press("F1");
    await page.getByRole("heading", { name: "The Lodemap manual" }).waitFor();
  } finally {
    await close();
  }
}

try {
  install(process.argv[2] === "git");
  runTheSample();
  await openTheProject();
  console.log(`Installed under Node ${run("node", ["--version"])}, Lodemap ran the sample and opened its project.`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
