import { UserError } from "../../core/errors";

/** In a formula these are the coordinates. */
const RESERVED = ["x", "y"];

/** Why a layer or step cannot have this name, or null. */
export function nameFault(name: string, taken: ReadonlySet<string>): UserError | null {
  const fault = (code: string, message: string) => new UserError(code, message, { parameter: "name" });
  if (name.trim() === "") return fault("bad-name", "Give it a name.");
  if (/[`\p{Cc}]/u.test(name) || name === "__proto__") {
    return fault("bad-name", `A formula could not refer to "${name}". Choose a plainer name.`);
  }
  if (RESERVED.includes(name)) return fault("bad-name", `"${name}" stands for a coordinate. Choose another name.`);
  return taken.has(name) ? fault("name-taken", `The project already has a "${name}". Choose another name.`) : null;
}

/** `wanted`, or else the first of wanted_2, wanted_3 and so on that is free. */
export function freeName(wanted: string, taken: ReadonlySet<string>): string {
  const stem = wanted.replace(/[`\p{Cc}]/gu, "").trim() || "layer";
  let name = stem;
  for (let n = 2; nameFault(name, taken); n++) name = `${stem}_${n}`;
  return name;
}
