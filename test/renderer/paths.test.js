import { afterAll, expect, test, vi } from "vitest";
import { fileExists } from "../../renderer/files/paths";
import { attachBridge } from "../../renderer/state/api";

afterAll(() => vi.unstubAllGlobals());

test.each([
  ["Windows NT 10.0", true],
  ["X11; Linux x86_64", false],
])("on %s, a name that differs in case alone is taken: %s", async (userAgent, taken) => {
  vi.stubGlobal("navigator", { userAgent });
  attachBridge({ call: async () => ({ ok: true, value: { entries: [{ name: "map.tif" }] } }) });
  expect(await fileExists("/maps/Map.tif")).toBe(taken);
});
