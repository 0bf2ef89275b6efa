// The manual: the pages of docs/, and a generated page for each operation.
import type { OperationInfo } from "../../core/api/operation-info";
import { groupedMarkdown, operationMarkdown } from "../../core/presentation/operation-reference";
import { search } from "../ui/search";
import type { Topic } from "./open-manual";
import { linksIn, placeOfLink, plainText, sectionsOf, type Place, type Section } from "./sections";

export interface Page {
  readonly name: string;
  readonly title: string;
  readonly markdown: string;
  readonly sections: readonly Section[];
}

export interface Book {
  readonly pages: ReadonlyMap<string, Page>;
  /** The contents' own headings, each with the pages that it lists and what it calls them. */
  readonly parts: readonly { title: string; entries: readonly { label: string; page: Page }[] }[];
}

export const CONTENTS = "README";
const REFERENCE = "operations";
/** The part of the contents whose pages explain the operations. */
const METHODS_PART = "Methods";
const OTHER_METHOD_PAGES = ["recipes", "formats"];

const SOURCES = import.meta.glob<string>("../../docs/*.md", { query: "?raw", import: "default", eager: true });

/** Where the dialogs that were designed by hand are described. Any other opens at its entry in the reference. */
export const DIALOG_TOPICS: Readonly<Record<string, string | undefined>> = {
  ppm: "poisson-models#in-the-window",
  ...Object.fromEntries(["step", "rankModels", "drop1", "add1"].map((id) => [id, "poisson-models#selection"])),
  ...Object.fromEntries(["rhohat", "rho2hat", "rhoScreen"].map((id) => [id, "intensity-curves#the-ρ-dialog"])),
  lgcp: "cox-models#in-the-window",
  simulate: "model-checking#the-simulation-dialog",
  prospect: "targets-and-validation#guided-mapping",
  crossValidate: "targets-and-validation#cross-validation",
  report: "reports",
};

function pageOf(name: string, markdown: string): Page {
  const sections = sectionsOf(name, markdown);
  return { name, title: sections[0]?.heading ?? name, markdown, sections };
}

const entryName = (id: string) => `${REFERENCE}-${id}`;

/** The section that says most of an operation: one that is headed by it, defines it, or at least names it. */
function sectionOn(id: string, pages: readonly Page[]): Section | undefined {
  const name = `\`${id}\``;
  const signs = [
    `^#.*${name}`,
    `${name}( \\(.*\\))? takes|^\\| ${name} parameter`,
    `^\\| (\`op\`|Operation) \\|.*(\\n\\|.*)*\\n\\| [^|]*${name}`,
    `^${name}`,
    `"op": "${id}"`,
    name,
  ];
  const sections = pages.flatMap((page) => page.sections);
  // A page's opening names all that it covers, and so counts last.
  const [inner, openings] = [sections.filter(({ level }) => level > 1), sections.filter(({ level }) => level === 1)];
  const firstOf = (some: Section[], patterns: string[]) =>
    patterns.flatMap((sign) => some.find(({ markdown }) => new RegExp(sign, "m").test(markdown)) ?? []).at(0);
  return firstOf(inner, signs) ?? firstOf(openings, signs);
}

function entryPage(operation: OperationInfo, methodPages: readonly Page[]): Page {
  const section = sectionOn(operation.id, methodPages);
  const titles = new Set([methodPages.find(({ name }) => name === section?.page)?.title, section?.heading]);
  const more = section && `More: [${[...titles].join(" › ")}](${section.page}.md#${section.anchor}).`;
  const markdown = `${operationMarkdown(operation, 1, more)}\n\n[All operations](${REFERENCE}.md)`;
  return pageOf(entryName(operation.id), markdown);
}

export function bookOf(operations: readonly OperationInfo[]): Book {
  const index = groupedMarkdown(operations, ({ id, title }) => `- [${title}](${entryName(id)}.md) \`${id}\``);
  const pages = new Map<string, Page>();
  for (const [path, text] of Object.entries(SOURCES)) {
    const name = path.replace(/^.*\/|\.md$/g, "");
    pages.set(name, pageOf(name, name === REFERENCE ? `${text}\n${index}` : text));
  }
  const parts = (pages.get(CONTENTS)?.sections.slice(1) ?? []).map(({ heading, markdown }) => ({
    title: heading,
    entries: linksIn(markdown).flatMap(({ text, address }) => {
      const page = pages.get(placeOfLink(address, CONTENTS)?.page ?? "");
      return page ? { label: text, page } : [];
    }),
  }));
  const methodPages = [
    ...OTHER_METHOD_PAGES.flatMap((name) => pages.get(name) ?? []),
    ...(parts.find(({ title }) => title === METHODS_PART)?.entries.map(({ page }) => page) ?? []),
  ];
  for (const operation of operations) pages.set(entryName(operation.id), entryPage(operation, methodPages));
  return { pages, parts };
}

export function placeOfTopic(topic: Topic): Place {
  const written = typeof topic === "string" ? topic : (DIALOG_TOPICS[topic.operation] ?? entryName(topic.operation));
  const [page, anchor = ""] = written.split("#");
  return { page, anchor };
}

export interface Finding {
  readonly page: Page;
  readonly section: Section;
  readonly excerpt: string;
}

const EXCERPT = { before: 50, length: 170 };

function excerptOf(text: string, word: string): string {
  const at = text.toLowerCase().indexOf(word);
  const start = at > EXCERPT.before ? text.lastIndexOf(" ", at - EXCERPT.before) + 1 : 0;
  const end = start + EXCERPT.length;
  return `${start > 0 ? "…" : ""}${text.slice(start, end)}${end < text.length ? "…" : ""}`;
}

/** Sections with the words in their heading come first, and then those that use the first word most. */
export function searchBook(book: Book, query: string): Finding[] {
  const [word] = query.trim().toLowerCase().split(/\s+/);
  const entries = [...book.pages.values()].flatMap((page) =>
    page.sections.map((section) => {
      const text = plainText(section.markdown.replace(/.*/, ""));
      return { page, section, text, uses: text.toLowerCase().split(word).length };
    }),
  );
  entries.sort((a, b) => b.uses - a.uses);
  const found = search(entries, query, ({ page, section, text }) => [section.heading, text, page.title]);
  return found.map(({ page, section, text }) => ({ page, section, excerpt: excerptOf(text, word) }));
}
