// Turns layers of any kind into surfaces that every kind of model can use, each by a step of its own.
import type { VectorData } from "../data/dataset";
import { quoteName } from "../expression/syntax";
import { formatNumber, formatPercent, quotedList } from "../presentation/format";
import type { Sites } from "../surfaces/sites";
import { valuesAt, type Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { Survey, surveySites } from "./survey";
import type { Workbook } from "./workbook";

export interface Evidence {
  /** The layer that it comes from. */
  readonly layer: string;
  /** Of its surface. */
  readonly name: string;
  /** Such as "distance to faults". */
  readonly label: string;
  readonly kind: "distance" | "number" | "boolean" | "category";
  /** Over the study area. */
  readonly median: number;
}

export interface Rejection {
  readonly label: string;
  readonly reason: string;
}

type Form = Omit<Evidence, "kind" | "median"> & { readonly isDistance?: boolean };

const LEAST_COVERAGE = 0.5;
/** Polygons that cover this much of the ground are a map of units, and being inside one says nothing. */
const MAP_COVERAGE = 0.9;
const MOST_UNITS = 200;
const GAP_CLASS = "no value";

/** The field that most likely names the units: the first text field whose values repeat, or else the first with several. */
function unitField({ columns }: VectorData): string | undefined {
  const usable = columns
    .map(({ name, type, values }) => ({ name, type, rows: values.length, count: new Set<unknown>(values).size }))
    .filter(({ type, count }) => type === "text" && count > 1 && count <= MOST_UNITS);
  return (usable.find(({ count, rows }) => count < rows) ?? usable[0])?.name;
}

async function formsOf(layer: string, book: Workbook, sites: Sites): Promise<Form[]> {
  const { vector, surface } = await book.context.product(layer);
  if (!vector) return [{ layer, name: layer, label: layer, isDistance: book.context.step(layer)?.op === "distance" }];
  const distance = async (): Promise<Form> => {
    const { name } = await book.add(`d_${layer}`, "distance", { to: layer });
    return { layer, name, label: `distance to ${layer}`, isDistance: true };
  };
  if (!surface) return [await distance()];
  const inside = { layer, name: layer, label: `inside ${layer}` };
  const covered = (await valuesAt(surface, sites)).filter(Boolean).length / (sites.xy.length / 2);
  if (covered < MAP_COVERAGE) return [inside, await distance()];
  const field = unitField(vector);
  if (field === undefined) return [inside];
  const { name } = await book.add(`${layer}_${field}`, "attribute", { input: layer, field });
  return [{ layer, name, label: `${field} of ${layer}` }];
}

function faultOf(survey: Survey): string | null {
  if (survey.hasInfinities) return "it is infinite in places";
  if (survey.coverage < LEAST_COVERAGE) return `it covers only ${formatPercent(survey.coverage, 2)} of the study area`;
  return survey.isConstant ? "it is the same all over the study area" : null;
}

/** What gaps are filled with, in an expression and in words. */
function fillingFor({ scale }: Surface, { median }: Survey): [code: string, words: string] {
  if (scale.type === "category") return [JSON.stringify(GAP_CLASS), "a class of their own"];
  if (scale.type === "boolean") return [median ? "TRUE" : "FALSE", `its commoner value, ${Boolean(median)}`];
  return [String(Number(median.toPrecision(6))), `its median, ${formatNumber(median)}`];
}

interface Filling {
  readonly layer: string;
  /** Such as "over 3 % of the study area". */
  readonly extent: string;
  readonly step: string;
  readonly words: string;
}

/** One clause for each different remark, with the names that it is made of. */
function clauses(remarks: readonly (readonly [name: string, remark: string])[], verbs: readonly [string, string]) {
  return [...new Set(remarks.map(([, remark]) => remark))].map((remark) => {
    const names = remarks.flatMap(([name, own]) => (own === remark ? [name] : []));
    return `${quotedList(names)} ${verbs[Number(names.length > 1)]} ${remark}`;
  });
}

function describeFillings(fillings: readonly Filling[]): string {
  const gaps = clauses(
    fillings.map(({ layer, extent }) => [layer, `no value ${extent}`]),
    ["has", "have"],
  );
  const [{ step, words }] = fillings;
  const mending =
    fillings.length === 1
      ? `The step "${step}" fills the gaps with ${words}`
      : `Steps such as "${step}" fill the gaps, numbers with their median and classes with a class of their own`;
  return `${gaps.join("; ")}. ${mending}, so the map there rests on the other evidence and is less sure than its standard error says.`;
}

/** One sentence for each reason. */
export function describeRejections(rejected: readonly Rejection[]): string[] {
  const isShared = (reason: string) => rejected.filter((other) => other.reason === reason).length > 1;
  return clauses(
    rejected.map(({ label, reason }) => [
      label,
      `left out, as ${isShared(reason) ? reason.replace(/^it/, "each") : reason}.`,
    ]),
    ["is", "are"],
  );
}

export async function prepareEvidence(
  layers: readonly string[],
  points: { readonly name: string; readonly sites: Sites },
  book: Workbook,
  context: StepContext,
): Promise<{ evidence: Evidence[]; rejected: Rejection[] }> {
  const sites = await surveySites(context);
  const evidence: Evidence[] = [];
  const rejected: Rejection[] = [];
  const fillings: Filling[] = [];
  for (const layer of layers) {
    const { vector } = await context.product(layer);
    if (vector?.geometry.xy.length === 0) {
      rejected.push({ label: layer, reason: "it has no features" });
      continue;
    }
    for (const { isDistance, ...form } of await formsOf(layer, book, sites)) {
      let { name } = form;
      const surface = await book.context.surface(name);
      const survey = await Survey.of(surface, sites);
      const reason = faultOf(survey);
      if (reason) {
        rejected.push({ label: form.label, reason });
        continue;
      }
      // Left as they are, gaps would leave holes in the map, and each model would be judged on different ground.
      if (survey.coverage < 1 || (await valuesAt(surface, points.sites)).some(Number.isNaN)) {
        const [code, words] = fillingFor(surface, survey);
        const expression = `ifelse(is.na(${quoteName(name)}), ${code}, ${quoteName(name)})`;
        ({ name } = await book.add(`${layer}_filled`, "calculate", { expression }));
        const extent =
          survey.coverage < 1 ? `over ${formatPercent(1 - survey.coverage, 2)} of the study area` : "in places";
        fillings.push({ layer, extent, step: name, words });
      }
      if (surface.scale.type === "category" && surface.scale.categories.length > 2)
        ({ name } = await book.add(`${layer}_pooled`, "poolClasses", { input: name, points: points.name }));
      evidence.push({ ...form, name, median: survey.median, kind: isDistance ? "distance" : surface.scale.type });
    }
  }
  if (fillings.length > 0) context.warn(describeFillings(fillings));
  return { evidence, rejected };
}
