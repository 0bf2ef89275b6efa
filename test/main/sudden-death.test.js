import { rmSync } from "node:fs";
import { join } from "node:path";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { afterAll, expect, test } from "vitest";
import { connectClient, samplePath, startHost, temporaryFolder } from "../support/host.js";

const KILLS = 50;
const home = temporaryFolder();
const project = join(home, "study.lodemap");
afterAll(() => rmSync(home, { recursive: true, force: true }));

/** What the test expects of the project, as a set of facts. */
async function factsOf(call) {
  const { title, view, layers, steps } = await call("project.state");
  const facts = { title };
  for (const [key, { n, padding }] of Object.entries(view)) facts[`view ${key}`] = [n, padding.length];
  for (const { name } of layers) facts[`layer ${name}`] = (await call("data.geometry", { name })).kind;
  for (const { id, name, stale } of steps)
    facts[`step ${name}`] = stale ?? (await call("steps.result", { id })).fields.values[0];
  return facts;
}

/** Each makes edit number n: a call, and the facts that it sets or (as undefined) removes. */
const EDITS = [
  (n) => ["project.configure", { title: `Title ${n}` }, { title: `Title ${n}` }],
  // Two large records, so that a kill can fall between the pages of one transaction.
  (n) => {
    const record = { n, padding: "x".repeat(300_000 + n) };
    const fact = [n, record.padding.length];
    return ["project.setView", { records: { a: record, b: record } }, { "view a": fact, "view b": fact }];
  },
  (n) => [
    "layers.add",
    { source: { path: samplePath("murchison", "gold.shp") }, name: `l${n}` },
    { [`layer l${n}`]: "points" },
  ],
  (n) => {
    const point = { type: "Point", coordinates: [n, 1], crs: null };
    const files = [{ name: `u${n}.geojson`, bytes: Buffer.from(JSON.stringify(point)) }];
    return ["layers.upload", { files }, { [`layer u${n}`]: "points" }];
  },
  (n) => [
    "steps.run",
    { op: "sample", name: `s${n}`, params: { input: "x", locations: [[n, 0]] } },
    { [`step s${n}`]: n },
  ],
  (_, { layers, steps }) => {
    const items = [...layers.slice(0, -1), ...steps.slice(0, -1)];
    const facts = items.map(({ name, op }) => [`${op ? "step" : "layer"} ${name}`, undefined]);
    return ["items.remove", { ids: items.map(({ id }) => id) }, Object.fromEntries(facts)];
  },
];

test(
  `killed ${KILLS} times during edits and jobs, the project keeps every confirmed change`,
  { timeout: 900_000 },
  async () => {
    const random = xoroshiro128plus(2026);
    const pick = (count) => uniformInt(random, 0, count - 1);
    let confirmed = { title: "study" };
    let unconfirmed = {};
    let [n, interrupted] = [0, 0];

    for (let round = 0; round <= KILLS; round++) {
      const host = await startHost({ home, args: ["--no-window", ...(round > 0 ? [project] : [])] });
      try {
        const { call } = await connectClient(host.url);
        if (round === 0) {
          await call("project.new");
          await call("project.configure", { settings: { crs: "EPSG:28350", unit: "m" } });
          await call("project.saveAs", { path: project });
        }
        expect((await call("app.info")).startupProblem).toBeNull();
        // The one edit that was under way is there whole or not at all.
        const found = await factsOf(call);
        expect([confirmed, { ...confirmed, ...unconfirmed }]).toContainEqual(found);
        confirmed = found;
        if (round === KILLS) break;

        // The moment is a seeded delay into a seeded edit. Edits go on until it comes.
        const [fatalEdit, delay] = [pick(3), pick(2) === 0 ? pick(8) : pick(150)];
        const choices = xoroshiro128plus(pick(2 ** 30));
        try {
          for (let count = 0; ; count++) {
            unconfirmed = {};
            const [method, request, facts] = EDITS[uniformInt(choices, 0, EDITS.length - 1)](
              ++n,
              await call("project.state"),
            );
            if (count === fatalEdit) setTimeout(() => host.stop("SIGKILL"), delay);
            unconfirmed = facts;
            await call(method, request);
            confirmed = { ...confirmed, ...facts };
          }
        } catch (error) {
          if (error.code !== "disconnected") throw error;
          if (Object.keys(unconfirmed).length > 0) interrupted++;
        }
      } finally {
        await host.stop("SIGKILL");
      }
    }
    expect(interrupted).toBeGreaterThan(KILLS / 3);
  },
);
