import { escapeXml } from "../formats/xml-text";

export function base64(bytes: Uint8Array): string {
  let binary = "";
  for (let i = 0; i < bytes.length; i += 8192) binary += String.fromCharCode(...bytes.subarray(i, i + 8192));
  return btoa(binary);
}

type Attributes = Readonly<Record<string, string | number>>;

/** An SVG element. `inner` is markup. */
export function element(name: string, attributes: Attributes, inner = ""): string {
  const text = (value: string | number) => (typeof value === "number" ? Number(value.toFixed(2)) : escapeXml(value));
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${text(value)}"`);
  return `<${name}${pairs.join("")}>${inner}</${name}>`;
}

export function label(x: number, y: number, text: string, attributes: Attributes = {}): string {
  return element("text", { x, y, "font-size": 10, fill: "#1f2630", ...attributes }, escapeXml(text));
}
