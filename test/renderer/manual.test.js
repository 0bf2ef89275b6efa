import { existsSync, globSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createElement } from "react";
import { renderToStaticMarkup } from "react-dom/server";
import { expect, test } from "vitest";
import { operationInfos } from "../../core/operations/registry";
import { bookOf, CONTENTS, DIALOG_TOPICS, placeOfTopic, searchBook } from "../../renderer/manual/book";
import { ANCHOR_PREFIX, PageView } from "../../renderer/manual/PageView";
import { linksIn, placeOfLink } from "../../renderer/manual/sections";
import { ROOT } from "../support/host.js";

const operations = operationInfos();
const book = bookOf(operations);
const pages = [...book.pages.values()];
const written = pages.filter(({ name }) => !name.startsWith("operations-"));
const addressesIn = (markdown) => linksIn(markdown).map(({ address }) => address);
const htmlOf = (page) => renderToStaticMarkup(createElement(PageView, { page, onGo: () => undefined }));

function exists({ page, anchor }) {
  const sections = book.pages.get(page)?.sections ?? [];
  return sections.some((section) => anchor === "" || section.anchor === anchor);
}

test("every link and picture of the manual and the README leads somewhere", () => {
  const readme = addressesIn(readFileSync(join(ROOT, "README.md"), "utf8")).map((link) => [
    CONTENTS,
    link.startsWith("docs/") ? link.slice(5) : `../${link}`,
  ]);
  const links = [
    ...readme,
    ...pages.flatMap(({ name, markdown }) => addressesIn(markdown).map((link) => [name, link])),
  ];
  const broken = links.filter(([page, link]) => {
    const place = placeOfLink(link, page);
    return !(place
      ? exists(place)
      : /^https:|^\.\.\/#/.test(link) || existsSync(join(ROOT, "docs", link.split("#")[0])));
  });
  expect(links.length).toBeGreaterThan(100);
  expect(broken).toEqual([]);
});

test("the contents list every page, and every picture is shown", () => {
  const listed = book.parts.flatMap(({ entries }) => entries.map(({ page }) => page.name));
  expect([CONTENTS, ...listed].sort()).toEqual(written.map(({ name }) => name).sort());
  const shown = pages.flatMap(({ markdown }) => addressesIn(markdown));
  expect(readdirSync(join(ROOT, "docs/images")).filter((name) => !shown.includes(`images/${name}`))).toEqual([]);
});

test("every dialog's topic is a place in the manual", () => {
  const sources = globSync(join(ROOT, "renderer/**/*.{ts,tsx}")).map((path) => readFileSync(path, "utf8"));
  const named = [...sources.join("").matchAll(/(?:topic=|openManual\()"([^"]+)"/g)].map(([, topic]) => topic);
  expect(named.length).toBeGreaterThan(10);
  const topics = [...named, ...Object.values(DIALOG_TOPICS)];
  expect(topics.filter((topic) => !exists(placeOfTopic(topic)))).toEqual([]);
});

test("every operation has its entry, with all its parameters", () => {
  const listed = addressesIn(book.pages.get("operations").markdown);
  for (const { id, params } of operations) {
    const { name, markdown } = book.pages.get(`operations-${id}`);
    for (const key of Object.keys(params.properties)) expect(markdown, id).toContain(`| \`${key}\` |`);
    expect([listed.includes(`${name}.md`), exists(placeOfTopic({ operation: id }))], id).toEqual([true, true]);
  }
});

test("the table from spatstat names only operations, parameters and functions that exist", () => {
  const known = operations.flatMap(({ id, params }) => [id, ...Object.keys(params.properties)]);
  const [tables] = book.pages.get("spatstat").markdown.split("## Why");
  const ours = [...tables.matchAll(/^\|.*\|(.*)\|$/gm)].flatMap(([, cell]) => cell.match(/(?<=`)\w+(?=`)/g) ?? []);
  expect(ours.filter((name) => ![...known, "studyArea", "unit", "cut"].includes(name))).toEqual([]);
});

test("the headings that are shown have the anchors that links use", () => {
  for (const page of written) {
    const ids = [...htmlOf(page).matchAll(/<h\d id="([^"]+)"/g)].map(([, id]) => id);
    expect(ids).toEqual(page.sections.map(({ anchor }) => ANCHOR_PREFIX + anchor));
  }
});

test("a page's HTML is dropped, and an address elsewhere is only text", () => {
  const markdown =
    "a <b onclick='x()'>bold</b> [link](https://example.invalid/) ~ b ~ ![picture](https://example.invalid/p.png)";
  expect(htmlOf({ name: "made-up", markdown })).toBe("<p>a bold link ~ b ~ picture</p>");
});

test.each([
  ["kinhom", "spatstat"],
  ["bandwidth rules", "intensity-curves"],
  ["the rho dialog", "intensity-curves"],
])("a search for “%s” finds %s", (query, page) => {
  expect(
    searchBook(book, query)
      .slice(0, 3)
      .map((finding) => finding.page.name),
  ).toContain(page);
});
