import { expect, test } from "vitest";
import { operationInfos, suggestName } from "../../../core/operations/registry";
import { ProductCache } from "../../../core/workspace/product-cache";
import { Workspace } from "../../../core/workspace/workspace";
import { nodeHost } from "../../../main/files/node-host";
import { drawn } from "../../support/recipes";
import { metres } from "../../support/shapes";

const mines = (key, x) => ({ name: "mines", key, source: drawn("Point", [[x, 0]]) });
const distance = (key) => ({ name: "d", op: "distance", params: { to: "mines" }, key, state: null, inputs: ["mines"] });

function workspaceWith(changes, cache = new ProductCache()) {
  const spec = {
    frame: metres,
    studyArea: [0, 0, 10, 10],
    layers: [mines("a", 3)],
    steps: [distance("a")],
    ...changes,
  };
  return new Workspace(spec, nodeHost("."), cache);
}

test("a step records what it read", async () => {
  const workspace = workspaceWith({});
  const calculated = await workspace.run({ name: "c", op: "calculate", params: { expression: "d < x" } });
  expect(calculated).toMatchObject({ inputs: ["d"], usesStudyArea: false, info: { roles: ["surface", "region"] } });
  const summary = await workspace.run({ name: "s", op: "summarise", params: { input: "d" } });
  expect(summary).toMatchObject({ inputs: ["d"], usesStudyArea: true, info: null });
});

test("a warm cache never answers for a layer that has changed", async () => {
  const cache = new ProductCache();
  const sample = { name: "s", op: "sample", params: { input: "d", locations: [[0, 0]] } };
  expect((await workspaceWith({}, cache).run(sample)).fields.values).toEqual([3]);
  const moved = workspaceWith({ layers: [mines("b", 7)], steps: [distance("b")] }, cache);
  expect((await moved.run(sample)).fields.values).toEqual([7]);
});

test("a stale result is refused with the project's own message", async () => {
  const workspace = workspaceWith({ steps: [], unavailable: { d: "Run it again." } });
  await expect(workspace.run({ name: "s", op: "summarise", params: { input: "d" } })).rejects.toThrow("Run it again.");
});

test.each([
  ["summarise", { input: "d" }, []],
  ["summarise", {}, [{ parameter: "input", code: "bad-parameter" }]],
  ["summarise", { input: "mines" }, [{ parameter: "input", code: "wrong-kind" }]],
  ["calculate", { expression: "2 * mine" }, [{ parameter: "expression", place: { start: 4, end: 8 } }]],
])("checking %s %j marks the field at fault", async (op, params, problems) => {
  expect(await workspaceWith({}).check({ name: "new", op, params })).toMatchObject(problems);
});

test("every operation has a unique id, help, and a title for each parameter", () => {
  const infos = operationInfos();
  expect(new Set(infos.map(({ id }) => id)).size).toBe(infos.length);
  for (const { id, help, params } of infos) {
    expect(help.length, id).toBeGreaterThan(40);
    expect(params.additionalProperties, `${id} refuses misspelt parameters`).toBe(false);
    for (const [name, { title }] of Object.entries(params.properties)) expect(title, `${id} ${name}`).toBeTruthy();
  }
});

test("suggested names need no backticks, whatever has been typed so far", () => {
  expect(suggestName("distance", { to: "major faults (2020)" })).toBe("d_major_faults_2020_");
  expect(suggestName("distance", { to: 3, other: 1 })).toBe("distance");
});
