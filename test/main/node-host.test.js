import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { nodeHost } from "../../main/files/node-host";
import { temporaryFolder } from "../support/host.js";

const folder = temporaryFolder();
const host = nodeHost(folder);
afterAll(() => rmSync(folder, { recursive: true }));

test("a file keeps its old content until the new is committed, and a discarded draft leaves nothing", async () => {
  const content = () => readFileSync(join(folder, "map.txt"), "utf8");
  writeFileSync(join(folder, "map.txt"), "old");
  const [kept, dropped] = [await host.create("map.txt"), await host.create("map.txt")];
  await kept.write(2, Buffer.from("w"));
  await kept.write(0, Buffer.from("ne"));
  await dropped.write(0, Buffer.from("lost"));
  await dropped.discard();
  expect(content()).toBe("old");
  await kept.commit();
  expect([content(), readdirSync(folder)]).toEqual(["new", ["map.txt"]]);
});

test("a read stops at the end of the file, however much is asked for", async () => {
  writeFileSync(join(folder, "map.txt"), "abcdef");
  const file = await host.open("map.txt");
  expect(Buffer.from(await file.read(4, 2 ** 40)).toString()).toBe("ef");
  expect(await file.read(10, 4)).toHaveLength(0);
});

test("faults are told in the user's terms", async () => {
  expect(await host.open("absent/file.shp")).toBeNull();
  await expect(host.open(".")).rejects.toThrow(/is a folder/);
  await expect(host.create("absent/map.tif")).rejects.toThrow(/its folder does not exist/);
});
