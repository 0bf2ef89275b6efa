import { mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { decode } from "fast-png";
import { afterAll, beforeAll, expect, test } from "vitest";
import { unescapeXml } from "../../../core/formats/xml-text";
import { drawn, murchison, run } from "../../support/recipes";

const HOSTILE = "<img src=x onerror=alert(1)>";
const folder = mkdtempSync(join(tmpdir(), "lodemap-report-"));
const read = (name) => readFileSync(join(folder, name), "utf8");
const figuresIn = (html) =>
  [...html.matchAll(/svg\+xml;base64,([^"]+)/g)].map(([, data]) => Buffer.from(data, "base64").toString());
const sectionsIn = (html) => [...html.matchAll(/<h2[^>]*>(.*?)</g)].map(([, title]) => title);

const mines = drawn("Point", [
  [8, 9],
  [9, 8],
  [7, 7],
  [9, 2],
  [6, 9],
  [2, 8],
  [20, 20],
]);
const small = (...steps) => ({
  layers: { [HOSTILE]: mines },
  studyArea: [0, 0, 10, 10],
  steps: [{ op: "ppm", as: "fit", points: HOSTILE, formula: "~ x + y" }, ...steps],
});

let output;
beforeAll(async () => {
  const steps = [
    { op: "distance", as: "dfault", to: "faults" },
    { op: "rhohat", as: "rho", points: "gold", covariate: "dfault" },
    { op: "ppm", as: "fit", formula: "gold ~ dfault + greenstone" },
    { op: "targets", as: "best", input: "fit" },
    {
      op: "report",
      as: "report",
      path: "gold.pdf",
      bothFormats: true,
      notes: "For the board.",
      credits: "By the Survey.",
    },
  ];
  output = await run({ ...murchison, title: "Murchison gold", steps }, folder);
});
afterAll(() => rmSync(folder, { recursive: true }));

test("the HTML holds the findings and every section, and needs no other file", () => {
  const html = read("gold.html");
  expect(sectionsIn(html).join()).toBe(
    "Summary,Targets,Maps,Models,Intensity curves,Warnings,Data and credits,Methods,Recipe",
  );
  for (const text of [
    "Murchison gold",
    "For the board.",
    "By the Survey.",
    "greenstoneTRUE",
    "EPSG:28350",
    "Baddeley",
    "No model here was tested",
  ]) {
    expect(html).toContain(text);
  }
  expect(unescapeXml(html)).toContain(output.best.presentation.summary[0]);
  expect(html).not.toMatch(/(src|href)="(?!data:|#)/);
});

test("the PDF is whole, with several pages", () => {
  const pdf = readFileSync(join(folder, "gold.pdf"), "latin1");
  expect(pdf).toMatch(/^%PDF-[^]*%%EOF\s*$/);
  expect(pdf.match(/\/Type \/Page\b/g).length).toBeGreaterThan(3);
  expect(output.report.warnings).toEqual([]);
});

test("the scale bar is true to the map", () => {
  const [map] = figuresIn(read("gold.html"));
  const mapWidth = Number(/<image [^>]*width="([\d.]+)"/.exec(map)[1]);
  const [, barWidth, km] = /width="([\d.]+)" fill="#fff"><\/rect>.*?>(\d+) km</.exec(map);
  // The study area is 329.8 km wide.
  expect((km * mapWidth) / barWidth).toBeCloseTo(329.8, 0);
});

test("the recipe in the report gives the same results again", async () => {
  const again = await run(JSON.parse(unescapeXml(/<pre>([^]*)<\/pre>/.exec(read("gold.html"))[1])), folder);
  expect(again.fit.coefficients).toEqual(output.fit.coefficients);
  expect(again.best.table).toEqual(output.best.table);
});

test("a map has north at the top, warnings are kept, and users' text stays text", async () => {
  await run(small({ op: "report", as: "r", path: "small.html", title: HOSTILE, notes: HOSTILE }), folder);
  const html = read("small.html");
  expect(html).toMatch(/outside the study area/);
  for (const markup of [html, ...figuresIn(html)]) expect(markup).not.toContain("<img src=x");
  const { data, width, height } = decode(Buffer.from(/png;base64,([^"]+)/.exec(figuresIn(html)[0])[1], "base64"));
  const green = (column, row) => data[3 * (row * width + column) + 1];
  // The ramp darkens from yellow to red, and the points crowd the north-east.
  expect(green(width - 1, 0)).toBeLessThan(Math.min(green(0, 0), green(width - 1, height - 1)));
});

test("sections can be picked", async () => {
  await run(small({ op: "report", as: "r", path: "picked.html", sections: ["recipe", "models"] }), folder);
  expect(sectionsIn(read("picked.html"))).toEqual(["Models", "Recipe"]);
});

test("letters that the PDF cannot show are pointed out", async () => {
  const { r } = await run(
    small({ op: "report", as: "r", path: "names.pdf", title: "金矿", sections: ["warnings"] }),
    folder,
  );
  expect(r.warnings).toContainEqual(expect.stringMatching(/lacks some characters, such as "金"/));
});

test.each([
  [{ path: "refused.docx" }, /End the name with ".pdf" or ".html"/],
  [{ path: "refused.pdf", include: ["fitt"] }, /No step is called "fitt". Did you mean "fit"/],
])("%j is refused, and nothing is written", async (params, message) => {
  await expect(run(small({ op: "report", as: "r", ...params }), folder)).rejects.toThrow(message);
  expect(readdirSync(folder).filter((name) => name.includes("refused"))).toEqual([]);
});

test("the methods describe how each model was fitted", async () => {
  const path = join(folder, "methods.html");
  const bayes = { op: "update", as: "bayes", model: "fit", method: "VBlogi" };
  await run(small(bayes, { op: "report", as: "report", path }));
  expect(read("methods.html")).toMatch(/Logistic fit\..*Variational Bayes\./s);
  expect(read("methods.html")).not.toContain("Cases and controls");
});

test("a local fit and irregular parameters are described too", async () => {
  const local = { op: "locppm", as: "local", points: HOSTILE, formula: "~ x", sigma: 1000 };
  const power = { op: "profilepl", as: "power", points: HOSTILE, formula: "~ I(x^p)", over: { p: [1, 2] } };
  await run(small(local, power, { op: "report", as: "report", path: join(folder, "flexible.html") }));
  expect(read("flexible.html")).toMatch(/Irregular parameters\. Some.*Local likelihood\. Each place/s);
});
