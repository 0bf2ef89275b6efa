import { UserError } from "../errors";
import { crsOfArcInfo } from "./named";

import { crsOfCode, loadRegistry, simplify } from "./registry";
import type { Crs } from "./types";
import { crsOfProjString, crsOfWkt } from "./wkt";

export interface CrsMatch {
  readonly code: string;
  readonly name: string;
  readonly area?: string;
}

const CODE = /^(?:(?:urn:(?:x-)?ogc:def:crs:)?EPSG[\s:]*(?:[\d.]*:)?|https?:\/\/\S*\/EPSG\/[\d.]+\/)?(\d+)(?:\+\d+)?$/i;
const MOST_MATCHES = 50;

/** Reads an EPSG code (also as a URN), an EPSG name, WKT, a proj string or Arc/Info's keywords. */
export async function resolveCrs(given: string): Promise<Crs> {
  const registry = await loadRegistry();
  const text = given.trim();
  if (/^[a-z_]+\s*\[/i.test(text)) return crsOfWkt(registry, text);
  if (/^projection\s/i.test(text)) return crsOfArcInfo(text);
  if (text.includes("+proj=")) return crsOfProjString(registry, text);
  const code = /CRS:?84$/i.test(text)
    ? "4326"
    : (CODE.exec(text)?.[1] ??
      Object.entries(registry.systems).find(([, system]) => simplify(system?.[0] ?? "") === simplify(text))?.[0]);
  const crs = code ? crsOfCode(registry, Number(code)) : null;
  if (crs) return crs;
  const near = (await searchCrs(text)).slice(0, 3).map((match) => `${match.code} (${match.name})`);
  const advice = near.length ? `Did you mean ${near.join(" or ")}?` : `Give a code such as "EPSG:28350", or WKT.`;
  throw new UserError("unknown-crs", `The CRS "${text.slice(0, 80)}" is not known. ${advice}`, { parameter: "crs" });
}

let areasByCode: Promise<Map<number, string>> | undefined;

async function loadAreas(): Promise<Map<number, string>> {
  const areas = JSON.parse((await import("./areas.generated.json?raw")).default) as Record<string, number[]>;
  return new Map(Object.entries(areas).flatMap(([area, codes]) => codes.map((code) => [code, area] as const)));
}

const wordsOf = (text: string): string[] => text.toLowerCase().match(/\p{L}+|\d+/gu) ?? [];

/** The systems whose code, name or area of use has every word of the text, best first. */
export async function searchCrs(text: string): Promise<CrsMatch[]> {
  const wanted = wordsOf(text).filter((word) => word !== "epsg");
  if (wanted.length === 0) return [];
  const [{ systems }, areas] = await Promise.all([loadRegistry(), (areasByCode ??= loadAreas())]);
  const found: { match: CrsMatch; score: number }[] = [];
  for (const [code, system] of Object.entries(systems)) {
    const [name, area] = [system?.[0] ?? "", areas.get(Number(code)) ?? ""];
    const [nameWords, place] = [wordsOf(name), area.toLowerCase()];
    const scores = wanted.map((word): number => {
      if (word === code) return 10;
      if (nameWords.includes(word)) return 4;
      if (nameWords.some((own) => own.startsWith(word))) return 2;
      return (/\d/.test(word) ? wanted.length === 1 && code.startsWith(word) : place.includes(word)) ? 1 : 0;
    });
    if (scores.includes(0)) continue;
    const score = scores.reduce((sum, part) => sum + part) - nameWords.length / 100;
    found.push({ match: { code: `EPSG:${code}`, name, area: area || undefined }, score });
  }
  found.sort((a, b) => b.score - a.score);
  return found.slice(0, MOST_MATCHES).map(({ match }) => match);
}
