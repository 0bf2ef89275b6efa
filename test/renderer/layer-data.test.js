import { beforeEach, expect, test } from "vitest";
import { attachBridge } from "../../renderer/state/api";
import { loadColumn } from "../../renderer/state/layer-data";
import { itemById, receiveProject } from "../../renderer/state/project";

let [projects, revision] = [0, 0];
/** The calls that are waiting, each as the function that answers it. */
const waiting = [];
attachBridge({ call: () => new Promise((reply) => waiting.push((value) => reply({ ok: true, value }))) });

function become(key) {
  const layers = [{ id: "1", name: "gold", key, source: {} }];
  receiveProject({ id: `p${projects}`, revision: ++revision, settings: {}, layers, steps: [], view: {} });
}

async function answer(value) {
  await expect.poll(() => waiting.length).toBe(1);
  waiting.shift()(value);
}

const load = () => loadColumn(itemById("1"), "grade");

beforeEach(() => {
  projects++;
  become("before");
});

test("an answer that an edit overtook is not shown after an undo", async () => {
  const overtaken = load().catch(({ code }) => code);
  become("after");
  await answer("edited values");
  expect(await overtaken).toBe("cancelled");
  become("before");
  const again = load();
  await answer("first values");
  expect(await again).toBe("first values");
});

test("an edit that is undone before the answer comes makes it ask again", async () => {
  const loading = load();
  become("after");
  become("before");
  await answer("edited values");
  await answer("first values");
  expect(await loading).toBe("first values");
  expect(await load()).toBe("first values");
});
