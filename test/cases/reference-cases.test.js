// Each folder here is a group of recipes, with the answers that independent software gave. They run through the
// built command line.
import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { describe, expect, test } from "vitest";

const here = import.meta.dirname;
const command = resolve(here, "../../bin/lodemap.cjs");

async function runInOwnFolder(recipe, caseFolder) {
  const absolute = (source) =>
    typeof source === "string" ? resolve(caseFolder, source) : { ...source, path: resolve(caseFolder, source.path) };
  const layers = Object.fromEntries(
    Object.entries(recipe.layers ?? {}).map(([name, source]) => [name, absolute(source)]),
  );
  const cwd = mkdtempSync(join(tmpdir(), "lodemap-case-"));
  writeFileSync(join(cwd, "recipe.json"), JSON.stringify({ ...recipe, layers }));
  const outcome = await new Promise((done) => {
    execFile(
      process.execPath,
      [command, "run", "recipe.json", "--json"],
      { cwd, maxBuffer: 2 ** 29 },
      (error, stdout, stderr) => done({ status: error ? error.code : 0, stdout, stderr }),
    );
  });
  rmSync(cwd, { recursive: true });
  return outcome;
}

function expectNear(got, wanted, abs, rel, label) {
  if (Array.isArray(wanted)) {
    expect(got, label).toHaveLength(wanted.length);
    wanted.forEach((item, i) => expectNear(got[i], item, abs[i] ?? abs, rel, `${label} [${i}]`));
  } else if (typeof wanted === "number") {
    expect(got, label).toBeTypeOf("number");
    expect(Math.abs(got - wanted), `${label}: ${got} against ${wanted}`).toBeLessThanOrEqual(
      abs + rel * Math.abs(wanted),
    );
  } else {
    expect(got, label).toEqual(wanted);
  }
}

function checkExpectation(output, { path, abs = 0, rel = 0, ...rule }) {
  const at = (keys) => keys.reduce((inner, key) => inner?.[key], output);
  const [got, label] = [at(path), path.join(" › ")];
  expect(got, label).toBeDefined();
  if ("value" in rule) return expectNear(got, rule.value, abs, rel, label);
  if ("sameAs" in rule) return expectNear(got, at(rule.sameAs), abs, rel, label);
  if ("equals" in rule) return expectNear(got, rule.equals, 0, 0, label);
  if ("length" in rule) return expect(got, label).toHaveLength(rule.length);
  if ("keys" in rule)
    return expect((Array.isArray(got) ? got : Object.keys(got)).toSorted(), label).toEqual(rule.keys.toSorted());
  expect(rule.min ?? rule.max, `${label} has a rule`).toBeDefined();
  const values = [got].flat(Infinity);
  expect(values, label).not.toHaveLength(0);
  for (const value of values) {
    expect(value, label).toBeGreaterThanOrEqual(rule.min ?? -Infinity);
    expect(value, label).toBeLessThanOrEqual(rule.max ?? Infinity);
  }
}

const groups = readdirSync(here, { withFileTypes: true }).filter((entry) => entry.isDirectory());

describe.each(groups.map(({ name }) => name))("%s", (group) => {
  const folder = join(here, group);
  test.each(readdirSync(folder).filter((file) => file.endsWith(".json")))("%s", async (file) => {
    const reference = JSON.parse(readFileSync(join(folder, file), "utf8"));
    const { status, stdout, stderr } = await runInOwnFolder(reference.recipe, folder);
    expect(status, stderr).toBe(reference.error ? 1 : 0);
    expect(stderr).not.toMatch(/^\s+at .+:\d+:\d+/m);
    for (const pattern of reference.error ?? reference.warns ?? []) expect(stderr).toMatch(new RegExp(pattern, "i"));
    if (reference.error) return;
    const output = JSON.parse(stdout);
    for (const expectation of reference.expect ?? []) checkExpectation(output, expectation);
  });
});
