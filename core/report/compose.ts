import { chartSvg } from "../presentation/chart-svg";
import { counted, quotedList } from "../presentation/format";
import { SECTIONS, SECTION_TITLES, type Section } from "../presentation/report-sections";
import type { Chart, Table } from "../presentation/types";
import { withInputs } from "../workspace/inputs";
import type { StepContext } from "../workspace/step-context";
import { dataBlocks } from "./data-section";
import {
  HALF_WIDTH,
  PAGE_WIDTH,
  figureRows,
  paragraph,
  paragraphsOf,
  type Block,
  type Figure,
  type ReportDocument,
} from "./document";
import { entriesOf, type Entry } from "./entries";
import { mapFigure, type MapRequest } from "./map-figure";
import { chooseMaps } from "./maps";
import { methodBlocks } from "./methods";
import { recipeBlocks } from "./recipe-section";

export interface ReportRequest {
  readonly path: string;
  readonly title?: string;
  readonly notes?: string;
  readonly credits?: string;
  readonly include?: readonly string[];
  readonly sections?: readonly Section[];
}

const MOST_ROWS = 25;
const MOST_CHARTS = 8;

const aside = (text: string): Block => ({ type: "aside", text });

function tableBlocks(table: Table): Block[] {
  const { rows } = table;
  const more = rows.length > MOST_ROWS ? [aside(`The first ${MOST_ROWS} of ${counted(rows.length, "row")}.`)] : [];
  return rows.length > 0 ? [{ type: "table", table: { ...table, rows: rows.slice(0, MOST_ROWS) } }, ...more] : [];
}

function chartFigure(chart: Chart, alone: boolean): Figure {
  const rows = chart.y.categories?.length ?? 0;
  const size = {
    width: alone || rows > 0 ? PAGE_WIDTH : HALF_WIDTH,
    height: rows > 0 ? Math.min(700, 90 + 22 * rows) : alone ? 300 : 260,
  };
  return { ...size, svg: chartSvg(chart, size), caption: `${chart.title}.` };
}

function resultBlocks({ step, title, presentation }: Entry, warnings: readonly string[]): Block[] {
  const { summary, tables = [], charts = [] } = presentation;
  const figures = charts.slice(0, MOST_CHARTS).map((chart) => chartFigure(chart, charts.length === 1));
  return [
    { type: "heading", text: `${title}: ${step.name}` },
    ...summary.map(paragraph),
    ...warnings.map((text): Block => ({ type: "warning", text })),
    ...tables.flatMap(tableBlocks),
    ...figureRows(figures),
    ...(charts.length > MOST_CHARTS ? [aside(`The first ${MOST_CHARTS} of ${charts.length} figures.`)] : []),
  ];
}

/** The findings that matter most: the model, how well it does on unseen ground, and the targets. */
function findingsOf(entries: readonly Entry[]): string[] {
  const last = (wanted: (entry: Entry) => boolean) => {
    const { summary = [], technical = [] } = entries.findLast(wanted)?.presentation ?? {};
    // A statistician finds the rest under "Models".
    return summary.filter((sentence) => !technical.includes(sentence));
  };
  const guided = last(({ step }) => step.op === "prospect").slice(0, 2);
  const heldOut = last(({ step }) => step.op === "crossValidate").slice(0, 1);
  const model = last(({ product }) => product.model !== undefined).slice(0, 4);
  const untested =
    model.length > 0
      ? ["No model here was tested on ground that it had not seen, so its maps may promise too much."]
      : [];
  const findings = [
    ...(guided.length > 0 ? guided : [...model, ...(heldOut.length > 0 ? heldOut : untested)]),
    ...last(({ step }) => step.op === "targets").slice(0, 3),
  ];
  return findings.length > 0
    ? findings
    : entries.flatMap(({ presentation }) => presentation.summary.slice(0, 1)).slice(0, 6);
}

/** Each distinct warning, and the steps that gave it. A step that is not shown passes its doubts on to those that are. */
function warningsOf(names: ReadonlySet<string>, context: StepContext): Map<string, string[]> {
  const sources = new Map<string, string[]>(context.frame.warnings.map((text) => [text, []]));
  for (const name of names) {
    for (const text of context.archive.results.get(name)?.warnings ?? [])
      sources.set(text, [...(sources.get(text) ?? []), name]);
  }
  return sources;
}

export async function composeReport(request: ReportRequest, context: StepContext): Promise<ReportDocument> {
  const { archive } = context;
  const entries = await entriesOf(request.include, context);
  const needed = withInputs(
    entries.map(({ step }) => step.name),
    context.steps(),
  );
  const warnings = warningsOf(needed, context);
  if (!request.include && archive.stale.length > 0) {
    const text = `The report leaves out what is out of date: ${quotedList(archive.stale)}. Run those steps again to include them.`;
    context.warn(text);
    warnings.set(text, []);
  }
  const chosen = SECTIONS.filter((section) => request.sections?.includes(section) ?? true);
  const maps = await chooseMaps(entries, context);
  const draw = async (plans: readonly Omit<MapRequest, "box">[]) => {
    const figures = [];
    for (const plan of plans) {
      const box = context.hasStudyArea() ? (await context.studyArea()).box : (await context.product(plan.name)).extent;
      if (box) figures.push(await mapFigure({ ...plan, box }, context));
    }
    return figureRows(figures);
  };
  const headline = maps.headline ? [maps.headline] : [];
  const told = new Set<string>();
  const resultsIn = (section: Section) =>
    entries
      .filter((entry) => entry.section === section)
      .flatMap((entry) => {
        // A doubt about a layer is repeated by every step that reads it. Once is enough beside the results.
        return resultBlocks(
          entry,
          entry.warnings.filter((text) => told.size < told.add(text).size),
        );
      });

  const writers: Partial<Record<Section, () => Promise<Block[]> | Block[]>> = {
    summary: async () => [
      ...paragraphsOf(request.notes ?? ""),
      ...findingsOf(entries).map(paragraph),
      ...(warnings.size > 0
        ? [
            {
              type: "warning",
              text: `The analysis raised ${counted(warnings.size, "warning")}${chosen.includes("warnings") ? ', listed under "Warnings"' : ""}.`,
            } as const,
          ]
        : []),
      ...(await draw(headline)),
    ],
    maps: async () => [
      ...(await draw([...(chosen.includes("summary") ? [] : headline), ...maps.results, ...maps.evidence])),
      ...(maps.unmapped.length > 0 ? [aside(`Not mapped: ${quotedList(maps.unmapped)}.`)] : []),
    ],
    warnings: () =>
      warnings.size > 0
        ? [...warnings].map(([text, names]) => ({
            type: "warning",
            text: names.length > 0 ? `${text} (From ${quotedList(names.slice(0, 3))}.)` : text,
          }))
        : [paragraph("The analysis raised no warning.")],
    data: async () => [
      ...(await dataBlocks(entries.length > 0 ? needed : new Set(context.layers().map(({ name }) => name)), context)),
      ...paragraphsOf(request.credits ?? archive.notes),
    ],
    methods: () => methodBlocks(entries),
    recipe: () => recipeBlocks(needed, request.path, context),
  };

  const blocks = chosen.includes("summary") ? [] : paragraphsOf(request.notes ?? "");
  for (const [index, section] of chosen.entries()) {
    context.progress((0.8 * index) / chosen.length, SECTION_TITLES[section]);
    const body = await (writers[section]?.() ?? resultsIn(section));
    if (body.length > 0) blocks.push({ type: "section", text: SECTION_TITLES[section] }, ...body);
  }
  const today = new Date().toLocaleDateString("en-GB", { day: "numeric", month: "long", year: "numeric" });
  return {
    title: request.title || archive.title || "Prospectivity report",
    subtitle: `${today} · Made with Lodemap`,
    blocks,
  };
}
