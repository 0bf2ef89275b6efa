import { UserError } from "./errors";

export function requireDistinct(names: readonly string[], parameter: string): void {
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated === undefined) return;
  throw new UserError("bad-parameter", `"${repeated}" is listed twice. Remove one of the two.`, { parameter });
}
