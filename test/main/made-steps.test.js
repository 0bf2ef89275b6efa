import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { useSession } from "../support/session.js";

const { call, state, item, add, run, staleness, path } = useSession();
const PATIENCE = 180_000;
const STUDY = { points: "gold", evidence: ["x"] };

const names = async () => (await state()).steps.map(({ name }) => name);
const staleNames = async () => Object.entries(await staleness()).flatMap(([name, reason]) => (reason ? name : []));

async function study() {
  await add("area", { asStudyArea: true });
  await add("gold");
  return run("g", "prospect", STUDY);
}

test(
  "a guided study's steps follow it as one edit, and another run replaces only those that the user left alone",
  async () => {
    const { id } = await study();
    const made = await names();
    expect(made).toEqual(
      expect.arrayContaining(["g", "g_screening", "g_poisson", "g_leaderboard", "g_map", "g_targets"]),
    );
    expect(await staleNames()).toEqual([]);
    await call("project.undo");
    expect(await names()).toEqual([]);
    await call("project.redo");

    const [curved, poisson] = [await item("g_curved"), await item("g_poisson")];
    await run("g_curved", "ppm", { points: "gold", formula: "~ y" }, { replaces: curved.id });
    expect(await staleNames()).toContain("g_leaderboard");
    await run("g", "prospect", { ...STUDY, fraction: 0.1 }, { replaces: id });
    expect((await names()).toSorted()).toEqual([...made, "g_curved_2"].toSorted());
    expect((await item("g_curved")).params.formula).toBe("~ y");
    expect((await item("g_targets")).params.fraction).toBe(0.1);
    expect((await item("g_poisson")).key).toBe(poisson.key);
    expect(await staleNames()).toEqual([]);
  },
  PATIENCE,
);

test(
  "a saved recipe opens to the same steps, changes included",
  async () => {
    await study();
    const targets = await item("g_targets");
    await run("g_targets", "targets", { ...targets.params, fraction: 0.2 }, { replaces: targets.id });
    const before = await names();
    await call("project.exportRecipe", { path: path("study.json") });
    expect(JSON.parse(readFileSync(path("study.json"), "utf8")).steps).toHaveLength(before.length);
    await call("project.open", { path: path("study.json") });
    await expect.poll(staleNames, { timeout: PATIENCE }).toEqual([]);
    expect(await names()).toEqual(before);
    expect((await item("g_targets")).params.fraction).toBe(0.2);
  },
  PATIENCE,
);
