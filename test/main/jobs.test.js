import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { Lane } from "../../main/jobs/lane";
import { useSession } from "../support/session.js";

const PATIENCE = { timeout: 30_000 };

describe("with real workers", () => {
  const session = useSession();
  const { call, state, add, run, path } = session;
  const lastJob = async () => (await call("jobs.list")).at(-1);
  const tile = async () =>
    call("data.tile", { source: { name: "d" }, box: (await state()).studyBox, width: 4, height: 4 });

  /** Starts an export of 200 million cells over an older file, and waits until it is under way. */
  async function longJob() {
    await add("area", { asStudyArea: true });
    await add("faults");
    await run("d", "distance", { to: "faults" });
    writeFileSync(path("d.tif"), "the older file");
    const before = await state();
    const ended = run("file", "export", { input: "d", path: path("d.tif"), cellSize: 0.025 }).catch((error) => error);
    await vi.waitFor(async () => {
      expect(await lastJob()).toMatchObject({ status: "running", fraction: expect.any(Number) });
      expect(readdirSync(path())).toHaveLength(3);
    }, PATIENCE);
    async function expectNoTrace() {
      expect(await state()).toEqual(before);
      expect(readdirSync(path())).toEqual(["d.tif", "data"]);
      expect(readFileSync(path("d.tif"), "utf8")).toBe("the older file");
    }
    return { ended, expectNoTrace };
  }

  test("a long job holds up no tile, preview or other step, and cancelling it leaves no trace", async () => {
    const { ended, expectNoTrace } = await longJob();
    const { id } = await lastJob();
    expect((await tile()).every(Number.isFinite)).toBe(true);
    const sample = { op: "sample", params: { input: "x", locations: [[500_000, 6_800_000]] } };
    expect((await call("steps.preview", { ...sample, channel: "test" })).fields.values).toHaveLength(1);
    await call("jobs.cancel", { id });
    expect(await ended).toMatchObject({ code: "cancelled" });
    expect(await lastJob()).toMatchObject({ id, status: "cancelled" });
    await expectNoTrace();
    await run("e", "calculate", { expression: "d + 1" });
  });

  test("a crash of every worker fails the job and leaves the application and the project whole", async () => {
    const { ended, expectNoTrace } = await longJob();
    const values = await tile();
    session.killWorkers();
    expect(await ended).toMatchObject({ code: "crashed", message: expect.stringMatching(/unharmed/) });
    expect(await lastJob()).toMatchObject({ status: "failed" });
    await expectNoTrace();
    expect(await vi.waitFor(tile, PATIENCE)).toEqual(values);
    await run("e", "calculate", { expression: "d + 1" });
  });

  test("closing the project cancels its jobs", async () => {
    const { ended } = await longJob();
    await call("project.close");
    expect(await ended).toMatchObject({ code: "cancelled" });
    expect(readdirSync(path())).toEqual(["d.tif", "data"]);
  });

  test("a newer preview cancels those that wait, and none is stored", async () => {
    await add("area", { asStudyArea: true });
    const before = await state();
    const preview = (n) => call("steps.preview", { op: "calculate", params: { expression: `x + ${n}` }, channel: "a" });
    const settled = await Promise.allSettled([1, 2, 3, 4].map(preview));
    expect(settled.slice(1).map(({ reason }) => reason?.code)).toEqual(["cancelled", "cancelled", undefined]);
    expect(await state()).toEqual(before);
  });
});

describe("a lane", () => {
  /** Workers that finish a task when told. */
  function playedLane(width) {
    const [started, workers] = [[], []];
    const lane = new Lane((listener) => {
      const finish = () => listener.message({ type: "done", reply: { ok: true, value: null } });
      const worker = { finish, send: ({ input }) => started.push(input), kill: vi.fn(() => listener.exit("SIGKILL")) };
      workers.push(worker);
      return worker;
    }, width);
    return { lane, started, workers };
  }

  test("serves urgent tasks first, and otherwise in order", async () => {
    const { lane, started, workers } = playedLane(1);
    const tasks = ["tile 1", "tile 2", "identify 1", "tile 3", "identify 2"];
    for (const input of tasks) lane.run({ input, urgent: input.startsWith("identify") });
    for (let count = 1; count <= tasks.length; count++) {
      await vi.waitFor(() => expect(started).toHaveLength(count), { interval: 1, ...PATIENCE });
      workers[0].finish();
    }
    expect(started).toEqual(["tile 1", "identify 1", "identify 2", "tile 2", "tile 3"]);
    expect(workers).toHaveLength(1);
  });

  test("replaces a cancelled task's worker, but spares one that finishes within its grace", async () => {
    const { lane, workers } = playedLane(1);
    const [spared, killed] = [new AbortController(), new AbortController()];
    const first = lane.run({ signal: spared.signal, grace: 1e6 });
    spared.abort();
    workers[0].finish();
    await first;
    expect(workers[0].kill).not.toHaveBeenCalled();

    const second = lane.run({ signal: killed.signal });
    killed.abort();
    await expect(second).rejects.toMatchObject({ code: "cancelled" });
    expect(workers).toHaveLength(2);
  });
});
