import { distance } from "fastest-levenshtein";
import { quotedList } from "./presentation/format";

const MAX_LISTED = 12;

/** The candidate that `name` is most likely a misspelling of, if any is near enough. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  let nearest: string | undefined;
  let least = Math.max(1, Math.floor(name.length / 3), name.length > 3 ? 2 : 0) + 1;
  for (const candidate of candidates) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits < least && edits < Math.max(name.length, candidate.length)) [nearest, least] = [candidate, edits];
  }
  return nearest;
}

/** A sentence that follows "there is no such name": the nearest name, or else the choices. */
export function suggestion(name: string, candidates: readonly string[]): string {
  const nearest = nearestName(name, candidates);
  if (nearest !== undefined) return `Did you mean "${nearest}"?`;
  if (candidates.length === 0) return "There is none to choose from yet.";
  if (candidates.length <= MAX_LISTED) return `Choose from ${quotedList(candidates)}.`;
  return `The ${candidates.length} choices include ${quotedList(candidates.slice(0, MAX_LISTED))}.`;
}
