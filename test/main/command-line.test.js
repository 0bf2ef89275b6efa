import Ajv from "ajv/dist/2020.js";
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, globSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { parseRecipe } from "../../core/workspace/recipe-runner";
import { statusLine } from "../../main/cli/status-line";
import { connectClient, LAUNCHER, ROOT, samplePath, startHost, temporaryFolder } from "../support/host.js";

const folder = temporaryFolder();
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const lodemap = (...args) =>
  spawnSync(process.execPath, [LAUNCHER, ...args], { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 26 });

test("operations are listed, and each tells its parameters", () => {
  expect(lodemap("operations").stdout).toMatch(/^Models\n {2}ppm +Poisson model$/m);
  const { stdout } = lodemap("operations", "rhohat");
  expect(stdout).toMatch(/^ {2}covariate\n.*\n +A surface\. Required\.$/m);
  expect(stdout).toMatch(/"ratio", "reweight" or "transform"\./);
  expect(JSON.parse(lodemap("operations", "distance", "--json").stdout).params.required).toEqual(["to"]);
});

test.each([
  [["operations", "rhohatt"], /Did you mean "rhohat"/],
  [["runn"], /no command or file "runn". Did you mean "run"/],
  [["run", "any.json", "--pack"], /--pack needs --project/],
])("%j is refused with advice", (args, advice) => {
  expect(lodemap(...args)).toMatchObject({ status: 1, stdout: "", stderr: expect.stringMatching(advice) });
});

test("progress goes to a terminal alone, within its width, and is erased", () => {
  const written = (stream, terminal) => {
    const texts = [];
    const status = statusLine({ ...stream, write: (text) => texts.push(text) }, terminal);
    status.show("[1/2] fit\x07", 0.5, "refining the quadrature");
    status.clear();
    return texts;
  };
  expect(written({ isTTY: true, columns: 44 }, "xterm")).toEqual([
    "\r\x1b[K[1/2] fit   ██████████░░░░░░░░░░ 50 %  refi",
    "\r\x1b[K",
  ]);
  expect([written({ isTTY: false }, "xterm"), written({ isTTY: true }, "dumb")]).toEqual([[], []]);
});

describe("the JSON Schema", () => {
  let validate;
  beforeAll(() => {
    validate = new Ajv({ allowUnionTypes: true, code: { optimize: false } }).compile(
      JSON.parse(lodemap("schema").stdout),
    );
  });

  test("accepts the samples and every reference recipe that runs", () => {
    const read = (pattern) => globSync(join(ROOT, pattern)).map((path) => JSON.parse(readFileSync(path, "utf8")));
    const cases = read("test/cases/*/*.json").flatMap(({ recipe, error }) => (error ? [] : recipe));
    expect(cases.length).toBeGreaterThan(50);
    for (const recipe of [...cases, ...read("resources/samples/*/*.json")])
      expect(validate(recipe), JSON.stringify([validate.errors, recipe])).toBe(true);
  });

  test.each([
    ["an unknown key", { studyarea: "area" }],
    ["a box of three numbers", { studyArea: [0, 0, 1] }],
    ["an unknown option of a layer", { layers: { gold: { path: "gold.csv", easting: "E" } } }],
    ["an unknown operation", { steps: [{ op: "distanse", as: "d", to: "faults" }] }],
    ["a step with no name", { steps: [{ op: "distance", to: "faults" }] }],
    ["a missing parameter", { steps: [{ op: "distance", as: "d" }] }],
    ["another operation's parameter", { steps: [{ op: "distance", as: "d", to: "faults", formula: "~ 1" }] }],
    ["a number out of range", { steps: [{ op: "ppm", as: "fit", formula: "gold ~ 1", level: 95 }] }],
    ["an unknown choice", { steps: [{ op: "rhohat", as: "r", points: "p", covariate: "x", method: "guess" }] }],
  ])("refuses %s, as Lodemap does", (_, recipe) => {
    expect(validate(recipe)).toBe(false);
    expect(() => parseRecipe(JSON.stringify(recipe))).toThrow();
  });
});

describe("a run written as a project", () => {
  beforeAll(() => cpSync(samplePath("murchison"), join(folder, "data"), { recursive: true }));

  test("has the results of a plain run, and opens whole with its data gone", async () => {
    const plain = JSON.parse(lodemap("run", "data/recipe.json", "--json").stdout);
    rmSync(join(folder, "data/prospectivity.tif"));
    const { status, stdout, stderr } = lodemap("run", "data/recipe.json", "--json", "--project", "study", "--pack");
    const path = join(folder, "study.lodemap");
    expect([status, stderr]).toEqual([0, `Wrote the project ${path}\n`]);
    const output = JSON.parse(stdout);
    expect(Object.keys(output)).toEqual(Object.keys(plain));
    expect(output.fit.coefficients).toEqual(plain.fit.coefficients);
    expect(existsSync(join(folder, "data/prospectivity.tif"))).toBe(true);

    renameSync(join(folder, "data"), join(folder, "moved"));
    const host = await startHost({ home: join(folder, "home"), args: ["--no-window", path] });
    try {
      const { call } = await connectClient(host.url);
      const { layers, steps } = await call("project.state");
      expect(layers.map(({ name }) => name)).toEqual(["area", "greenstone", "faults", "gold"]);
      expect(steps.map(({ name, stale }) => [name, stale])).toEqual(Object.keys(plain).map((name) => [name, null]));
      expect((await call("steps.result", { id: steps[2].id })).fields.logLik).toBe(plain.fit.logLik);
      expect((await call("data.statistics", { name: "prospectivity" })).max).toBeGreaterThan(0);
    } finally {
      await host.stop();
    }
  });

  test("replaces a file only when told to, and only once the run has succeeded", () => {
    const recipe = (expression) => ({ studyArea: [0, 0, 1, 1], steps: [{ op: "calculate", as: "z", expression }] });
    const run = (expression, ...flags) => {
      writeFileSync(join(folder, "small.json"), JSON.stringify(recipe(expression)));
      const { status, stderr } = lodemap("run", "small.json", "--project", "old.lodemap", ...flags);
      return [status, stderr, readFileSync(join(folder, "old.lodemap"), "latin1").slice(0, 6)];
    };
    writeFileSync(join(folder, "old.lodemap"), "my own");
    expect(run("x + y")).toEqual([1, expect.stringContaining("--overwrite"), "my own"]);
    expect(run("x + lead", "--overwrite")).toEqual([1, expect.stringContaining('"lead"'), "my own"]);
    expect(run("x + y", "--overwrite")).toEqual([0, expect.stringContaining("Wrote"), "SQLite"]);
    expect(readdirSync(folder).filter((name) => /journal|part$/.test(name))).toEqual([]);
  });
});
