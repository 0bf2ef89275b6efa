import { writeFileSync } from "node:fs";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { expect, test } from "vitest";
import { useSession } from "../support/session.js";

const { call, state, run, path } = useSession();

const NAMES = ["a", "b", "c"];
const PLACE = { x: 500_000, y: 6_800_000, tolerance: 0 };
const lasting = ({ id: _id, revision: _revision, undo: _undo, redo: _redo, ...rest }) => rest;

/** What a surface must be at PLACE, worked out afresh from the project's layers and steps. */
function truthOf(name, project) {
  const { op, params } = project.steps.find((step) => step.name === name);
  if (op === "calculate") return truthOf(params.expression.split(" ")[0], project) + 1;
  const [east] = project.layers.find((layer) => layer.name === params.to).info.extent;
  return (east - PLACE.x) / project.frame.unitLength;
}

test.each([1, 2, 3])(
  "whatever calls overlap, no fresh result is out of date, and all is stored (seed %i)",
  async (seed) => {
    const random = xoroshiro128plus(seed);
    const pick = (list) => list[uniformInt(random, 0, list.length - 1)];
    const source = () => {
      const east = PLACE.x + pick([1000, 2000, 3000]);
      return { path: path(`${east}.csv`), crs: "EPSG:28350" };
    };
    for (const east of [501_000, 502_000, 503_000]) writeFileSync(path(`${east}.csv`), `x,y\n${east},${PLACE.y}\n`);
    const idOf = (items) => (items.length > 0 ? pick(items).id : undefined);
    const actions = [
      () => call("layers.add", { source: source(), name: "p" }),
      ({ layers }) => call("layers.setSource", { id: idOf(layers), source: source() }),
      () => run(pick(NAMES), "distance", { to: "p" }),
      ({ steps }) => run(undefined, "distance", { to: pick(["p", "p_2"]) }, { replaces: idOf(steps) }),
      () => run(pick(NAMES), "calculate", { expression: `${pick(NAMES)} + 1` }),
      ({ steps }) => run(pick(NAMES), "calculate", { expression: `${pick(NAMES)} + 1` }, { replaces: idOf(steps) }),
      ({ layers, steps }) => call("items.remove", { ids: [idOf([...layers, ...steps])] }),
      ({ layers, steps }) => call("items.rename", { id: idOf([...layers, ...steps]), title: pick([...NAMES, "p"]) }),
      () => call("project.configure", { settings: { unit: pick(["m", "km"]) } }),
      () => call("steps.rerun"),
      () => call("steps.rerun"),
      () => call(pick(["project.undo", "project.undo", "project.redo"])),
      () => call("project.saveAs", { path: path(pick(["one", "two"])) }),
    ];

    await actions[0]();
    await run("a", "distance", { to: "p" });
    await run("b", "calculate", { expression: "a + 1" });
    for (let round = 0; round < 40; round++) {
      const project = await state();
      const names = [...project.layers, ...project.steps].map(({ name }) => name);
      expect(names).toEqual([...new Set(names)]);
      for (const { name } of project.steps.filter(({ stale }) => !stale)) {
        const [{ value }] = await call("data.identify", { names: [name], ...PLACE });
        expect(value).toBeCloseTo(truthOf(name, project), 6);
      }
      const outcomes = await Promise.allSettled([1, 2, 3, 4].map(() => pick(actions)(project)));
      expect(outcomes.filter(({ reason }) => /internal|crashed|project|disk/.test(reason?.code))).toEqual([]);
    }

    const last = await state();
    await call("project.close");
    await call("project.open", { path: last.path });
    expect(lasting(await state())).toEqual(lasting(last));
  },
);
