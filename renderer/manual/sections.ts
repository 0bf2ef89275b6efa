// The outline of a Markdown page, and where its links lead.
import Slugger from "github-slugger";

/** A heading and the text up to the next. */
export interface Section {
  readonly page: string;
  /** As GitHub makes it, so that a link works both there and here. */
  readonly anchor: string;
  readonly level: number;
  readonly heading: string;
  readonly markdown: string;
}

export interface Place {
  readonly page: string;
  /** Empty for the top of the page. */
  readonly anchor: string;
}

const LINK = /!?\[([^\]]*)\]\(([^)\s]+)\)/g;

/** Near enough to what is shown, for searching and for excerpts. */
export function plainText(markdown: string): string {
  return markdown
    .replace(LINK, "$1")
    .replace(/^```.*|^\|[ :|-]+$|^- |^\||\*\*|[`\\]/gm, "")
    .replace(/ \|(?=\s)/g, ";")
    .replace(/\s+/g, " ")
    .trim();
}

export function sectionsOf(page: string, markdown: string): Section[] {
  const slugger = new Slugger();
  // Blocks of code are matched too, so that a comment in one is not taken for a heading.
  const headings = [...markdown.matchAll(/^```[^]*?^```|^(#+) (.+)/gm)].filter(([, marks]) => marks);
  return headings.map(({ 1: marks, 2: text, index }, i) => {
    const heading = plainText(text);
    const body = markdown.slice(index, headings[i + 1]?.index);
    return { page, anchor: slugger.slug(heading), level: marks.length, heading, markdown: body };
  });
}

/** A page's links and pictures, in order. */
export function linksIn(markdown: string): { text: string; address: string }[] {
  return [...markdown.replace(/^```[^]*?^```|`[^`\n]*`/gm, "").matchAll(LINK)].map(([, text, address]) => ({
    text,
    address,
  }));
}

/** Null for an address outside the manual. */
export function placeOfLink(address: string, from: string): Place | null {
  const match = /^(?:([\w-]+)\.md)?(?:#(.+))?$/.exec(address);
  return match && { page: match[1] ?? from, anchor: decodeURIComponent(match[2] ?? "") };
}
