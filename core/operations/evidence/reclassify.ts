import { z } from "zod";
import { requireDistinct } from "../../distinct";
import { badParameter } from "../../errors";
import { cutSurface } from "../../evidence/classes";
import { distributionOver } from "../../evidence/distribution";
import { classAreas, groundOf, noValueError } from "../../evidence/ground";
import { sum } from "../../numerics/summaries";
import { counted, formatNumber, formatPercent, quotedList, withUnit } from "../../presentation/format";
import type { Table } from "../../presentation/types";
import { areaUnit } from "../../presentation/units";
import { suggestion } from "../../suggest";
import { categoriesOf, deriveSurface, type Surface } from "../../surfaces/surface";
import { numericSurface } from "../../workspace/kinds";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { covariateParameter, described } from "../parameters";
import { GROUP, requireOneOf } from "./parameters";

const params = z.strictObject({
  input: covariateParameter({ title: "Surface", description: undefined }),
  breaks: described(z.array(z.number()).min(1).optional(), {
    title: "Breaks",
    description: "Rising values. Each is the top of a class. Give these, a number of classes, or groups.",
  }),
  quantiles: described(z.number().int().min(2).max(1000).optional(), { title: "Classes of equal area" }),
  groups: described(
    z
      .record(
        z.string().min(1),
        described(z.array(z.coerce.string()).min(1), { title: "Categories", fieldOf: "input" }),
      )
      .optional(),
    {
      title: "Groups of categories",
      description: "Each new category, with the old ones that it merges.",
    },
  ),
  labels: described(z.array(z.string().min(1)).optional(), {
    title: "Names of the classes",
    description: "From low to high. By default 1, 2 and so on.",
    advanced: true,
  }),
  other: described(z.string().min(1).optional(), {
    title: "Name for the rest",
    description: "For categories in no group. Without it they have no value.",
  }),
});

type Params = z.output<typeof params>;

const GROUP_ADVICE = 'Merge its categories with "groups" instead.';

function groupedSurface({ input, groups = {}, other }: Params, surface: Surface): Surface {
  const old = categoriesOf(surface.scale);
  const codeOf = (member: string) => {
    const text = surface.scale.type === "boolean" ? member.toUpperCase() : member;
    const code = old ? old.indexOf(text) : Number(text);
    if (old ? code >= 0 : Number.isFinite(code)) return code;
    const advice = old ? suggestion(text, old) : 'It is numerical: cut it with "breaks".';
    throw badParameter("groups", `"${input}" has no category "${member}". ${advice}`);
  };
  const categories = [...new Set([...Object.keys(groups), ...(other ? [other] : [])])];
  if (Object.keys(groups).length === 0) throw badParameter("groups", "Give at least one group.");
  const classes = new Map<number, number>();
  for (const [index, members] of Object.values(groups).entries()) {
    for (const member of members) {
      if ((classes.get(codeOf(member)) ?? index) !== index)
        throw badParameter("groups", `The category "${member}" of "${input}" is in two groups. Keep it in one.`);
      classes.set(codeOf(member), index);
    }
  }
  const rest = other ? categories.indexOf(other) : NaN;
  return deriveSurface([surface], { type: "category", categories }, (values) =>
    values.map((value) => (Number.isNaN(value) ? NaN : (classes.get(value) ?? rest))),
  );
}

async function classesFor(given: Params, breaks: readonly number[], context: StepContext): Promise<Surface> {
  if (given.groups) return groupedSurface(given, await context.surface(given.input));
  const { labels = Array.from({ length: breaks.length + 1 }, (_, i) => String(i + 1)) } = given;
  if (labels.length !== breaks.length + 1) {
    const classes = counted(breaks.length + 1, "class", "classes");
    throw badParameter(
      "labels",
      `"${given.input}" is cut into ${classes}, but there are ${labels.length} labels. Give one for each.`,
    );
  }
  requireDistinct(labels, "labels");
  return cutSurface(await numericSurface(context, given.input, "input", GROUP_ADVICE), breaks, labels);
}

async function check(given: Params, context: StepContext): Promise<void> {
  const { breaks, quantiles, groups } = given;
  requireOneOf({ breaks, quantiles, groups });
  if (groups && given.labels) throw badParameter("labels", 'Groups have their own names. Leave out "labels".');
  if (!groups && given.other) throw badParameter("other", 'Only groups leave a rest. Leave out "other".');
  if (breaks?.some((value, i) => value <= breaks[i - 1]))
    throw badParameter("breaks", "The breaks must rise, with none repeated.");
  if (quantiles) await numericSurface(context, given.input, "input", GROUP_ADVICE);
  else await classesFor(given, breaks ?? [], context);
}

async function quantileBreaks(input: string, count: number, context: StepContext): Promise<number[]> {
  const { distribution } = await distributionOver(await context.surface(input), await groundOf(context, [input]));
  if (!distribution) throw noValueError(input, "input");
  const breaks = [...new Set(Array.from({ length: count - 1 }, (_, i) => distribution.quantile((i + 1) / count)))];
  if (breaks.length < count - 1) {
    context.warn(
      `"${input}" has one value over much of the ground, so it makes ${breaks.length + 1} unequal classes rather than ${count}.`,
    );
  }
  return breaks;
}

function contentsOf({ groups }: Params, breaks: readonly number[], category: string, i: number): string {
  if (groups) return Object.hasOwn(groups, category) ? groups[category].join(", ") : "all the rest";
  const [low, high] = [breaks[i - 1], breaks[i]].map((limit) => (limit === undefined ? "" : formatNumber(limit)));
  return [low && `above ${low}`, high && `up to ${high}`].filter(Boolean).join(", ");
}

export const reclassify = defineOperation({
  id: "reclassify",
  title: "Reclassify",
  group: GROUP,
  help:
    "Cuts a surface of numbers into classes, at your own breaks or into equal areas, or merges the categories of a " +
    "map into a few groups, such as favourable and other rocks.",
  keywords: ["cut", "classes", "quantiles", "bin", "merge", "generalise", "recode", "lookup"],
  params,
  suggestName: ({ input }) => input && `${input}_classes`,
  check,
  async run(given, context) {
    await check(given, context);
    const { input, quantiles } = given;
    const breaks = quantiles ? await quantileBreaks(input, quantiles, context) : (given.breaks ?? []);
    const surface = await classesFor(given, breaks, context);
    const { areas, missing } = await classAreas(surface, await groundOf(context, [input]));
    const [categories, total, unit] = [categoriesOf(surface.scale) ?? [], sum(areas), areaUnit(context.frame)];
    const empty = categories.filter((_, i) => areas[i] === 0);
    if (empty.length > 0) context.warn(`No ground of "${input}" falls in ${quotedList(empty, "or")}.`);
    const summary = [
      `"${input}" is sorted into ${counted(categories.length, "class", "classes")} over ${withUnit(total, unit)}.`,
    ];
    if (missing > 1e-6 * total)
      summary.push(`${formatPercent(missing / (total + missing), 2)} of the ground has no class.`);
    const table: Table = {
      title: "Classes",
      columns: [{ title: "Class" }, { title: "Holds" }, { title: "Area", unit }, { title: "Share", format: "percent" }],
      rows: categories.map((name, i) => [name, contentsOf(given, breaks, name, i), areas[i], areas[i] / total]),
    };
    const fields = { categories, areas, breaks: given.groups ? null : breaks };
    return { fields, presentation: { summary, tables: [table] }, state: { breaks } };
  },
  async product(given, { breaks }, context) {
    return { surface: await classesFor(given, breaks, context), extent: (await context.product(given.input)).extent };
  },
});
