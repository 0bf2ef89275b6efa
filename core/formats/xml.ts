import { XMLParser, XMLValidator } from "fast-xml-parser";
import { damaged } from "./faults";
import { unescapeXml } from "./xml-text";

export interface XmlElement {
  /** Without its namespace prefix. */
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly XmlElement[];
  /** The text directly within it. */
  readonly text: string;
}

type ParsedNode = Record<string, unknown>;

function elementOf(name: string, content: readonly ParsedNode[], given: object = {}): XmlElement {
  const children: XmlElement[] = [];
  let text = "";
  for (const node of content) {
    const [key] = Object.keys(node);
    if (key === "#text") text += unescapeXml(String(node[key]));
    else if (key === "#cdata") text += (node[key] as ParsedNode[]).map((part) => part["#text"]).join("");
    else children.push(elementOf(key, node[key] as ParsedNode[], node[":@"] as object | undefined));
  }
  const attributes = Object.fromEntries(Object.entries(given).map(([key, value]) => [key, unescapeXml(String(value))]));
  return { name, attributes, children, text };
}

/** A document, as an element whose child is its root. `what` names it in errors. */
export function parseXml(text: string, what: string): XmlElement {
  const verdict = XMLValidator.validate(text.trimStart().replace(/&(?![#\w]+;)/g, "&amp;"));
  if (verdict !== true)
    throw damaged(`${what} is truncated or is not XML (line ${verdict.err.line}: ${verdict.err.msg.slice(0, 80)})`);
  const parser = new XMLParser({
    preserveOrder: true,
    ignoreAttributes: false,
    attributeNamePrefix: "",
    removeNSPrefix: true,
    parseTagValue: false,
    trimValues: false,
    processEntities: false,
    cdataPropName: "#cdata",
    ignorePiTags: true,
  });
  return elementOf("", parser.parse(text) as ParsedNode[]);
}

export function childOf(element: XmlElement | undefined, name: string): XmlElement | undefined {
  return element?.children.find((child) => child.name === name);
}

/** The elements of this name at any depth, in order, but not those within them. */
export function findAll(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.flatMap((child) => (child.name === name ? child : findAll(child, name))) ?? [];
}
