import { counted, pEquals } from "../../presentation/format";
import type { Table } from "../../presentation/types";
import type { Finding } from "./findings";

export interface Judged extends Finding {
  /** `fails`: significant after allowing for the number of tests. `doubtful`: only before. */
  readonly status: "passes" | "doubtful" | "fails";
}

const LEVEL = 0.05;
/** With fewer points than this, a check that passes says little. */
const FEW_POINTS = 50;

/** Holm's method keeps the chance that a right model fails any test within 5 %. */
export function judge(findings: readonly Finding[]): Judged[] {
  const made = findings.filter(({ p, flagged }) => flagged !== undefined || !Number.isNaN(p));
  const rising = made
    .map(({ p }) => p)
    .filter((p) => !Number.isNaN(p))
    .sort((a, b) => a - b);
  const passing = rising.find((p, k) => p > LEVEL / (rising.length - k)) ?? Infinity;
  return made.map((finding) => {
    const { p, flagged } = finding;
    return { ...finding, status: p < passing ? "fails" : p <= LEVEL || flagged ? "doubtful" : "passes" };
  });
}

export function describeVerdict(name: string, judged: readonly Judged[], points: number): string[] {
  const having = (wanted: Judged["status"]) => judged.filter(({ status }) => status === wanted);
  const [failed, doubtful, passed] = [having("fails"), having("doubtful"), having("passes")];
  const checks = counted(judged.length, "check");
  const doubts = doubtful.length > 0 ? `${doubtful.length} ${doubtful.length === 1 ? "leaves" : "leave"} a doubt` : "";
  const sentences = [
    failed.length > 0
      ? `"${name}" fails ${failed.length} of ${checks}${doubts && `, and ${doubts}`}.`
      : `"${name}" fails none of ${checks}${doubts && `, though ${doubts}`}. That does not prove it right: the checks see only the points and the evidence given.`,
  ];
  for (const { fault, p, detail, advice, status } of [...failed, ...doubtful]) {
    const chance = status === "doubtful" ? ", which among several tests may be chance" : "";
    sentences.push(`${fault}${Number.isNaN(p) ? "" : ` (${pEquals(p)}${chance})`}. ${detail} ${advice}`);
  }
  const others = [...failed, ...doubtful].filter(({ p, undermines }) => !undermines && !Number.isNaN(p));
  if (others.length > 0 && failed.some(({ undermines }) => undermines)) {
    sentences.push(
      "The other tests assume independent points, so clustering alone can make them fail. A wrong or missing term can also look like clustering. Mend the terms first, then check again.",
    );
  }
  if (passed.length > 0)
    sentences.push(`Checks passed: ${passed.map(({ title }) => title[0].toLowerCase() + title.slice(1)).join("; ")}.`);
  if (points < FEW_POINTS)
    sentences.push(`With only ${counted(points, "point")}, the checks can find only gross misfit.`);
  return sentences;
}

export function verdictTable(judged: readonly Judged[]): Table {
  return {
    title: "Checks",
    columns: [{ title: "Check" }, { title: "Result" }, { title: "p", format: "p-value" }],
    rows: judged.map(({ title, status, p }) => [title, status, Number.isNaN(p) ? "" : p]),
  };
}
