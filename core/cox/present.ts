// What a fitted Cox model shows: sentences, tables and charts.
import type { Frame } from "../crs/types";
import { INTERCEPT } from "../formula/design";
import { formulaText } from "../formula/formula";
import type { Marginal, Summary } from "../inla/marginals";
import { rangeOf, sum } from "../numerics/summaries";
import { counted, formatNumber, quotedList, withUnit } from "../presentation/format";
import type { Chart, Mark, Presentation, Table } from "../presentation/types";
import { areaUnit, lengthUnit } from "../presentation/units";
import type { CoxFit } from "./fit";
import type { Lattice } from "./lattice";
import { describeSetting, settingsOf } from "./priors";
import type { CurveBand, Named, Results } from "./results";
import { isField, type Curve, type Effect } from "./types";

const MAX_DENSITIES = 8;
const SUMMARY_TITLES = ["Mean", "Sd", "2.5 %", "97.5 %"];

const cellsOf = ({ mean, sd, lo, hi }: Summary) => [mean, sd, lo, hi];
const columnsOf = (titles: readonly string[]) => titles.map((title) => ({ title }));
const excludesZero = ({ lo, hi }: Summary) => lo > 0 || hi < 0;
const summaryCalled = (list: Named<Marginal>, name: string) => list.find(([own]) => own === name)?.[1].summary;
const interval = ({ lo, hi }: Summary) => `95 % interval ${formatNumber(lo, 3)} to ${formatNumber(hi, 3)}`;

export function describeLattice({ columns, rows, hx, hy }: Lattice, frame: Frame): string {
  const sides = `${hx === hy ? "" : `${formatNumber(hx, 3)} × `}${withUnit(hy, lengthUnit(frame), 3)}`;
  return `${columns} × ${rows} cells of ${sides}`;
}

function describeField({ name, sd, range }: Effect, { hyperparameters }: Results, frame: Frame): string {
  const size = summaryCalled(hyperparameters, `${name}.sd`);
  const typical = size?.median ?? (sd as number);
  const stated = `The field "${name}" has an sd of ${formatNumber(typical, 3)} (${size ? interval(size) : "fixed"})`;
  if (range === undefined) return `${stated}.`;
  const reach = summaryCalled(hyperparameters, `${name}.range`);
  return (
    `${stated}: what the evidence does not explain typically changes the intensity by a factor of ` +
    `${formatNumber(Math.exp(typical), 2)}, in patches about ${withUnit(reach?.median ?? (range as number), lengthUnit(frame), 3)} ` +
    `across (${reach ? interval(reach) : "fixed"}).`
  );
}

function describeCurve({ name, type }: Effect, { title, unit }: Curve, { z, mean, lo, hi }: CurveBand): string {
  if (rangeOf(lo)[1] < rangeOf(hi)[0])
    return `The curve "${name}" could be flat: one level fits within its whole band.`;
  const [least, most] = rangeOf(mean).map((value) => mean.indexOf(value));
  const meaning = type !== "nearest" ? "" : most < least ? " So the points cluster." : " So the points keep apart.";
  return (
    `By the curve "${name}", the intensity is ${formatNumber(Math.exp(mean[most] - mean[least]), 2)} times as high where ` +
    `${type === "nearest" ? "the nearest point is at" : `"${title}" is`} ${withUnit(z[most], unit, 3)} as at ${withUnit(z[least], unit, 3)}.${meaning}`
  );
}

function comparePoisson({ data, posterior, plain }: CoxFit, results: Results): string[] {
  if (data.effects.length === 0) return [];
  const pairs = results.coefficients
    .map(([name, { summary }], j) => ({ name, own: summary, other: results.plain[j][1].summary }))
    .filter(({ name, own }) => name !== INTERCEPT && own.sd > 0);
  const sentences: string[] = [];
  if (pairs.length > 0) {
    const ratios = new Set(
      rangeOf(pairs.map(({ own, other }) => own.sd / other.sd)).map((ratio) => formatNumber(ratio, 2)),
    );
    const lost = pairs.filter(({ own, other }) => excludesZero(other) && !excludesZero(own)).map(({ name }) => name);
    sentences.push(
      `The coefficients' intervals are ${[...ratios].join(" to ")} times as wide as those of the Poisson model on the same cells.` +
        (lost.length > 0 ? ` Once clustering is allowed for, ${quotedList(lost)} could have no effect.` : ""),
    );
  }
  const gain = plain.posterior.criteria.dic - posterior.criteria.dic;
  if (data.responses.length === 0) {
    const verdict =
      gain > 7 ? "the effects are needed" : gain > 2 ? "the effects help a little" : "the effects add nothing";
    sentences.push(
      `DIC is ${Math.abs(gain).toFixed(1)} ${gain > 0 ? "lower" : "higher"} than that Poisson model's, so ${verdict}.`,
    );
  }
  return sentences;
}

function describeShares({ data }: CoxFit, { hyperparameters }: Results): string[] {
  return data.responses.flatMap(({ name, value, shares }) =>
    shares.flatMap(({ effect }) => {
      const share = summaryCalled(hyperparameters, `${name}.${effect}`);
      if (!share) return [];
      const link = excludesZero(share)
        ? `is ${share.mean > 0 ? "higher" : "lower"} where "${effect}" raises the intensity`
        : `shows no clear link to "${effect}"`;
      return [`"${value}" ${link}: its share is ${formatNumber(share.mean, 3)} (${interval(share)}).`];
    }),
  );
}

function tablesOf({ data, posterior, plain }: CoxFit, results: Results, frame: Frame): Table[] {
  const listed = (list: Named<Marginal>) => list.map(([name, { summary }]) => [name, ...cellsOf(summary)]);
  const beside = data.effects.length > 0;
  const criteria = [{ name: "This model", ...posterior.criteria }];
  if (beside && data.responses.length === 0)
    criteria.push({ name: "Poisson, same cells", ...plain.posterior.criteria });
  const tables: Table[] = [
    {
      title: "Coefficients",
      columns: columnsOf(["Coefficient", ...SUMMARY_TITLES, ...(beside ? ["Poisson mean", "Poisson sd"] : [])]),
      rows: listed(results.coefficients).map((row, j) => [
        ...row,
        ...cellsOf(results.plain[j][1].summary).slice(0, beside ? 2 : 0),
      ]),
    },
    ...results.responses.map(([name, coefficients]) => {
      return {
        title: `Coefficients of ${name}`,
        columns: columnsOf(["Coefficient", ...SUMMARY_TITLES]),
        rows: listed(coefficients),
      };
    }),
    {
      title: "Hyperparameters",
      columns: columnsOf(["Hyperparameter", ...SUMMARY_TITLES]),
      rows: listed(results.hyperparameters),
    },
    {
      title: "Priors",
      columns: columnsOf(["Hyperparameter", "Before the data"]),
      rows: settingsOf(data).map((each) => [each.name, describeSetting(each, lengthUnit(frame))]),
    },
    {
      title: "Information criteria",
      columns: columnsOf(["Model", "DIC", "Effective parameters", "WAIC"]),
      rows: criteria.map(({ name, dic, pD, waic, waicReliable }) => [name, dic, pD, waicReliable ? waic : NaN]),
    },
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}

function curveChart(name: string, { title, unit }: Curve, { z, mean, lo, hi }: CurveBand): Chart {
  const marks: Mark[] = [
    { type: "band", name: "95 % band", x: z, lo, hi },
    { type: "line", name: "Posterior mean", x: z, y: mean },
    { type: "rule", name: "No effect", axis: "y", at: 0 },
  ];
  return { type: "xy", title: `Effect of ${name}`, x: { title, unit }, y: { title: "Change in log intensity" }, marks };
}

function densityChart(name: string, { density }: Marginal, unit?: string, poisson?: Marginal): Chart {
  const marks: Mark[] = [{ type: "line", name: "Cox model", ...density }];
  if (poisson) marks.push({ type: "line", name: "Poisson model", ...poisson.density, dashed: true, colour: 1 });
  return { type: "xy", title: `Posterior of ${name}`, x: { title: name, unit }, y: { title: "Density" }, marks };
}

export function presentCox(fit: CoxFit, results: Results, frame: Frame): Presentation {
  const { data, posterior } = fit;
  const { dic, pD, waic, waicReliable } = posterior.criteria;
  const curves = results.curves.map(([name, band]) => {
    const effect = data.effects.find((each) => each.name === name) as Effect;
    return { effect, curve: effect.curve as Curve, band };
  });
  const measures =
    `${formulaText(data.terms, data.points)}, fitted to ${counted(sum(data.counts), "point")} on ${withUnit(sum(data.areas), areaUnit(frame))}, ` +
    `in ${describeLattice(data.lattice, frame)}: DIC ${dic.toFixed(1)}, with ${formatNumber(pD, 3)} effective parameters` +
    (waicReliable ? `, and WAIC ${waic.toFixed(1)}.` : ". WAIC is unreliable here, as some cells are very uncertain.");
  const summary = [
    measures,
    ...comparePoisson(fit, results),
    ...data.effects.filter(isField).map((effect) => describeField(effect, results, frame)),
    ...curves.map(({ effect, curve, band }) => describeCurve(effect, curve, band)),
    ...describeShares(fit, results),
    `The mean intensity adds up to ${formatNumber(results.expected)} points.`,
  ];
  const terms = results.coefficients
    .map(([name, marginal], j) => ({
      name,
      marginal,
      poisson: data.effects.length > 0 ? results.plain[j][1] : undefined,
    }))
    .filter(({ name, marginal }) => name !== INTERCEPT && marginal.summary.sd > 0);
  const charts = [
    ...curves.map(({ effect, curve, band }) => curveChart(effect.name, curve, band)),
    ...terms
      .slice(0, MAX_DENSITIES)
      .map(({ name, marginal, poisson }) => densityChart(name, marginal, undefined, poisson)),
    ...results.hyperparameters.map(([name, marginal]) =>
      densityChart(name, marginal, name.endsWith(".range") ? lengthUnit(frame) : undefined),
    ),
  ];
  return { summary, technical: [measures], tables: tablesOf(fit, results, frame), charts };
}
