import Database from "better-sqlite3";
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { formatOf, migrate, MIGRATIONS } from "../../main/project/migrations";
import { ProjectFile } from "../../main/project/project-file";
import { connectClient, LAUNCHER, startHost } from "../support/host.js";
import { useSession } from "../support/session.js";

// Permissions do not bind an administrator, so a read-only folder is played by the check for one.
const readOnlyPaths = vi.hoisted(() => new Set());
vi.mock("node:fs", async (original) => {
  const fs = await original();
  function accessSync(path, mode) {
    if (mode === fs.constants.W_OK && readOnlyPaths.has(path)) throw Object.assign(new Error(), { code: "EROFS" });
    fs.accessSync(path, mode);
  }
  return { ...fs, accessSync };
});

const { call, state, item, add, run, path } = useSession();

async function savedProject() {
  await add("gold");
  await run("d", "distance", { to: "gold" });
  await call("project.pack");
  await call("project.saveAs", { path: path("study.lodemap") });
  await call("project.close");
  return path("study.lodemap");
}

function execute(file, sql) {
  new Database(file).exec(sql).close();
}

test("saving leaves one file, and the untitled one goes", async () => {
  const untitled = (await state()).path;
  await savedProject();
  expect(readdirSync(path())).toEqual(["data", "study.lodemap"]);
  expect(existsSync(untitled)).toBe(false);
  expect((await call("app.info")).recent).toMatchObject([{ path: path("study.lodemap"), title: "study" }]);
});

test("an untitled project with work in it stays among the recent", async () => {
  await add("gold");
  const { path: untitled } = await state();
  await call("project.new");
  await call("project.close");
  expect((await call("app.info")).recent[0].path).toBe(untitled);
  await call("project.open", { path: untitled });
  expect(await state()).toMatchObject({ untitled: true, layers: [{ name: "gold" }] });
});

test.each([
  ["newer-format", (file) => execute(file, `PRAGMA user_version = ${MIGRATIONS.length + 1}`)],
  ["not-a-project", (file) => execute(file, "PRAGMA application_id = 0")],
  ["not-a-project", (file) => writeFileSync(file, "Notes on the survey. ".repeat(100))],
  ["not-a-project", (file) => truncateSync(file, 0)],
  ["damaged-project", (file) => truncateSync(file, 10_000)],
  ["damaged-project", (file) => writeFileSync(file, readFileSync(file).fill(0x55, 8192, 20_000))],
  ["damaged-project", (file) => execute(file, "DROP TABLE records")],
  ["damaged-project", (file) => execute(file, "UPDATE records SET json = '{}' WHERE kind = 'step'")],
  ["damaged-project", (file) => execute(file, "UPDATE packed SET name = '../' || name")],
])("%s is told plainly (%#), and neither the file nor the open project is touched", async (code, spoil) => {
  const file = await savedProject();
  spoil(file);
  const bytes = readFileSync(file);
  await call("project.new");
  const before = await state();
  await expect(call("project.open", { path: file })).rejects.toMatchObject({
    code,
    message: expect.stringContaining(file),
  });
  expect(readFileSync(file).equals(bytes)).toBe(true);
  expect(await state()).toEqual(before);
});

test("a second instance can neither open nor replace an open project", async () => {
  const file = await savedProject();
  await call("project.open", { path: file });
  const second = await startHost({ home: path("home"), args: ["--no-window", file] });
  try {
    const other = await connectClient(second.url);
    expect((await other.call("app.info")).startupProblem).toMatchObject({ code: "project-in-use" });
    await other.call("project.new");
    await expect(other.call("project.saveAs", { path: file })).rejects.toMatchObject({ code: "project-in-use" });
    await call("project.configure", { title: "Still mine" });
    await call("project.close");
    await other.call("project.open", { path: file });
    expect((await other.call("project.state")).title).toBe("Still mine");
  } finally {
    await second.stop();
  }
});

test("a read-only project can be looked at and saved elsewhere, but not changed", async () => {
  const file = await savedProject();
  const bytes = readFileSync(file);
  readOnlyPaths.add(file);
  await call("project.open", { path: file });
  await call("project.setView", { records: { layout: "wide" } });
  await expect(add("area")).rejects.toMatchObject({ code: "read-only", message: expect.stringMatching(/Save As/) });
  await expect(run("e", "distance", { to: "gold" })).rejects.toMatchObject({ code: "read-only" });
  await call("project.saveAs", { path: path("copy.lodemap") });
  await add("area");
  await expect(call("project.saveAs", { path: file })).rejects.toMatchObject({ code: "read-only" });
  await call("project.close");
  await call("project.open", { path: path("copy.lodemap") });
  expect(await state()).toMatchObject({ view: { layout: "wide" }, layers: [{ name: "gold" }, { name: "area" }] });
  expect(readFileSync(file).equals(bytes)).toBe(true);
});

test("a project deleted while open refuses changes, and Save As rescues it", async () => {
  await call("project.open", { path: await savedProject() });
  rmSync(path("study.lodemap"));
  await expect(add("area")).rejects.toMatchObject({ code: "project-moved" });
  await call("project.saveAs", { path: path("study.lodemap") });
  await call("project.close");
  await call("project.open", { path: path("study.lodemap") });
  expect(await item("d")).toMatchObject({ stale: null });
});

test("a full disk fails the whole change", () => {
  const file = ProjectFile.create(path("full.lodemap"));
  file.database.pragma("max_page_count = 20");
  const result = { id: "r", shown: Buffer.alloc(1e6), state: Buffer.alloc(0) };
  expect(() => file.write([{ kind: "view", id: "a", json: "1" }], result)).toThrow(/disk .* is full/);
  expect(file.rows()).toEqual([]);
  file.close();
});

test.skipIf(process.platform === "win32")("when the system refuses a write, the project carries on whole", async () => {
  const command = ["sh", "-c", 'ulimit -f 2000 && exec "$@"', "sh", process.execPath, LAUNCHER];
  const host = await startHost({ home: path("home"), command, args: ["--no-window", await savedProject()] });
  try {
    const client = await connectClient(host.url);
    const writing = client.call("project.setView", { records: { small: 1, large: "x".repeat(5e6) } });
    await expect(writing).rejects.toThrow(/full/);
    await client.call("project.setView", { records: { after: 2 } });
    expect((await client.call("project.state")).view).toEqual({ after: 2 });
  } finally {
    await host.stop();
  }
  await call("project.open", { path: path("study.lodemap") });
  expect((await state()).view).toEqual({ after: 2 });
});

test("migrations run in order from the file's format, and all or none", () => {
  const database = new Database(":memory:");
  migrate(database);
  const addTable = (each) => each.exec("CREATE TABLE later (a)");
  const fail = (each) => each.exec("no such statement");
  expect(() => migrate(database, [...MIGRATIONS, addTable, fail])).toThrow();
  expect(formatOf(database)).toBe(MIGRATIONS.length);
  migrate(database, [...MIGRATIONS, addTable]);
  expect(formatOf(database)).toBe(MIGRATIONS.length + 1);
});

// The fixture was saved by the first release. Never write it again: every later release must open it.
test("a project of format 1 opens whole", async () => {
  for (const name of ["format-1.lodemap", "camps.csv"])
    copyFileSync(new URL(`fixtures/${name}`, import.meta.url), path(name));
  await call("project.open", { path: path("format-1.lodemap") });
  const { layers, steps, ...project } = await state();
  expect(project).toMatchObject({
    title: "Format 1",
    settings: { studyArea: "area" },
    frame: { crs: { code: "EPSG:28350" }, unit: "km" },
    view: { example: { kept: true } },
  });
  expect(layers.map(({ name, packed, status }) => [name, packed, status])).toEqual([
    ...["area", "greenstone", "faults", "gold"].map((name) => [name, true, "ok"]),
    ["camps", false, "ok"],
    ["drawing", false, "ok"],
  ]);
  expect(steps.map(({ name, stale }) => [name, stale !== null])).toEqual([
    ...["dfault", "curve", "fit", "prospectivity", "curve_map", "near", "total"].map((name) => [name, false]),
    ["outdated", true],
  ]);

  const shown = {};
  for (const { id, name } of steps) shown[name] = await call("steps.result", { id });
  const { "(Intercept)": intercept, dfault, greenstoneTRUE } = shown.fit.fields.coefficients;
  expect(greenstoneTRUE.estimate).toBeCloseTo(2.86, 1);
  expect(shown.curve.presentation.charts).not.toHaveLength(0);

  const names = ["dfault", "prospectivity", "curve_map", "near", "greenstone"];
  const [d, intensity, rho, near, greenstone] = await call("data.identify", {
    names,
    x: 518_080,
    y: 6_715_973,
    tolerance: 0,
  });
  expect(greenstone.features).toHaveLength(1);
  expect(Math.log(intensity.value)).toBeCloseTo(
    intercept.estimate + dfault.estimate * d.value + greenstoneTRUE.estimate,
    8,
  );
  expect(rho.value).toBeGreaterThan(0);
  expect(near.value).toBe(d.value < 2);
  await call("steps.rerun");
  expect((await state()).steps.filter(({ stale }) => stale)).toEqual([]);
});
