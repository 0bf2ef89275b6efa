import { readFileSync } from "node:fs";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import { useSession } from "../support/session.js";

const { call, item, add, run, path } = useSession();

test("a report's maps take the colours chosen in the window", async () => {
  await add("area", { asStudyArea: true });
  await add("gold");
  await run("fit", "ppm", { formula: "gold ~ x" });
  await run("map", "predict", { model: "fit" });
  const records = {
    [`style:${(await item("map")).id}`]: { ramp: "greys", rendering: "classes", classes: 2 },
    [`style:${(await item("gold")).id}`]: { colour: "#123456" },
  };
  await call("project.setView", { records });
  await run("report", "report", { path: path("study.html"), sections: ["maps"] });

  const unpacked = (type, text) => Buffer.from(new RegExp(`${type};base64,([^"]+)`).exec(text)[1], "base64");
  const map = unpacked("xml", readFileSync(path("study.html"), "utf8")).toString();
  expect(map).toContain('fill="#123456"');
  expect(new Set(decode(unpacked("png", map)).data)).toEqual(new Set([0, 255]));
});
