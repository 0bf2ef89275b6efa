// How a model's coefficients settle as its scheme is refined.
import { z } from "zod";
import { UserError } from "../../errors";
import { buildQuadrature } from "../../quadrature/build";
import { estimatesOf, standardErrorsOf, type Fit } from "../../poisson/estimate";
import { evidenceDetails } from "../../poisson/evidence";
import { Fitter } from "../../poisson/fitter";
import { occupiedRows, rowCount } from "../../poisson/scheme";
import { methodFor } from "../../poisson/methods";
import { poissonModel, type PoissonModel } from "../../poisson/model";
import { accurateFit, departures, hasAccurateFit, quietly, worstOf } from "../../poisson/schemes/accurate-fit";
import { dummyShape, shapeOf, type Shape } from "../../poisson/schemes/dummies";
import { layScheme, withUsable } from "../../poisson/schemes/lay-scheme";
import { pixelsOf } from "../../poisson/schemes/pixels";
import { dummyLayerOf, hasFixedScheme, linkOf, type FitSettings } from "../../poisson/settings";
import type { Study } from "../../poisson/study";
import { counted, formatNumber } from "../../presentation/format";
import type { Mark, XyChart } from "../../presentation/types";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { refit } from "./fitting";
import { GROUP, poissonParameter } from "./parameters";

/** How much finer than the model's own each scheme is, along a side. */
const FINENESS = [1 / 4, 1 / 2, 1, 2, 4, 8];
/** An exact quadrature has no finer one. These grids of dummy points are shown approaching it. */
const GRIDS = [16, 32, 64, 128, 256];
/** No scheme finer than the model's own has more sites than this. */
const MAX_SITES = 300_000;
const MAX_LINES = 8;
/** In standard errors: a smaller error changes no conclusion. */
const HARMLESS = 0.2;

interface Rung {
  readonly sites: number;
  readonly fit: Fit;
}

function sitesOf({ quadrature, study: { settings } }: Fitter): number {
  const ofPresence = settings.cellSize !== undefined && linkOf(settings) !== "log";
  return rowCount([quadrature, ...(ofPresence ? occupiedRows(quadrature) : [])]);
}

async function scaledStudy(study: Study, by: number, context: StepContext): Promise<Study> {
  const { cellSize, quadrature = {} } = study.settings;
  const scaled = ([nx, ny]: Shape): Shape => [Math.ceil(nx * by), Math.ceil(ny * by)];
  const { box } = await context.studyArea();
  const nd = scaled(dummyShape(quadrature, box, study.offered.features.length, context.frame.unitLength));
  const ntile = quadrature.ntile && scaled(shapeOf(quadrature.ntile));
  const change: Partial<FitSettings> = cellSize
    ? { cellSize: cellSize / by }
    : { quadrature: { ...quadrature, eps: undefined, nd, ntile } };
  const settings = { ...study.settings, ...change };
  return { ...study, settings, pixels: await pixelsOf(settings, context) };
}

/** Coarser and finer schemes of the same kind. A layer's points and a raster's cells have none. */
async function* othersOf(own: Fitter, context: StepContext): AsyncGenerator<Fitter> {
  const { study } = own;
  const { settings, region, network, evidence } = study;
  if (own.quadrature.method === "exact") {
    for (const nd of network ? [] : GRIDS) {
      const gridded = { ...study, settings: { ...settings, quadrature: { nd } } };
      yield new Fitter(gridded, (await layScheme(gridded, context)).usable, own);
    }
  } else if (!hasFixedScheme(settings)) {
    const request = { region, network, details: evidenceDetails(evidence), unitLength: context.frame.unitLength };
    for (let level = 0, done = false; !done; level++) {
      const quadrature = await buildQuadrature(request, level);
      yield new Fitter(study, (await withUsable(study, quadrature)).usable, own);
      done = quadrature.finest || quadrature.weights.length > Math.max(MAX_SITES / 4, 1.5 * sitesOf(own));
    }
  } else if (dummyLayerOf(settings) === undefined && settings.quadrature?.pixel === undefined) {
    for (const by of FINENESS.filter((each) => each < 1 || (each > 1 && each ** 2 * sitesOf(own) <= MAX_SITES))) {
      try {
        const scaled = await scaledStudy(study, by, context);
        yield new Fitter(scaled, (await layScheme(scaled, context)).usable, own);
      } catch (error) {
        // The coarsest may have no dummy point on the ground, or no empty cell.
        if (!(error instanceof UserError)) throw error;
      }
    }
  }
}

function settlingChart(names: readonly string[], rungs: readonly Rung[], limit: Fit, own: number): XyChart {
  const x = rungs.map(({ sites }) => sites);
  const shifts = rungs.map(({ fit }) => departures(fit, limit));
  const reach = (j: number) => Math.max(...shifts.map((shift) => Math.abs(shift[j]) || 0));
  const shown = [...names.keys()]
    .sort((a, b) => reach(b) - reach(a))
    .slice(0, MAX_LINES)
    .sort((a, b) => a - b);
  const lines = shown.flatMap((j, colour): Mark[] => {
    const line = { name: names[j], colour, x, y: shifts.map((shift) => shift[j]) };
    return [
      { type: "line", ...line },
      { type: "points", ...line },
    ];
  });
  return {
    type: "xy",
    title: "How the coefficients settle",
    x: { title: "Sites", log: true },
    y: { title: "Distance from the limit", unit: "standard errors" },
    marks: [
      { type: "rule", name: "Limit", axis: "y", at: 0 },
      { type: "rule", name: "This model", axis: "x", at: own },
      ...lines,
    ],
  };
}

async function refinableModel(name: string, context: StepContext): Promise<PoissonModel> {
  const model = await poissonModel(context, name);
  const { settings, formula } = model.state;
  const fault = !hasAccurateFit({ settings, evidence: model.evidence })
    ? `compares its points with those of "${dummyLayerOf(settings)}", and only more of those could refine it`
    : methodFor(settings, formula).untestable &&
      "does not maximise the likelihood. Refine the same model with no penalty or prior";
  if (fault) throw new UserError("wrong-kind", `"${name}" ${fault}.`, { parameter: "model" });
  return model;
}

export const quadratureConvergence = defineOperation({
  id: "quadratureConvergence",
  title: "Refine a model's quadrature",
  group: GROUP,
  help:
    "Fits a model again with fewer and with more dummy points or cells, and draws how its coefficients settle. " +
    "It shows whether the model's own are enough.",
  keywords: ["convergence", "dummy points", "nd", "cell size", "pixel size", "accuracy", "background points"],
  params: z.strictObject({ model: poissonParameter() }),
  suggestName: ({ model }) => model && `${model}_settling`,
  check: ({ model }, context) => refinableModel(model, context),
  async run({ model: name }, context) {
    const model = await refinableModel(name, context);
    const { names, state } = model;
    const { fitter } = await refit(model, quietly(context));
    const own = { sites: sitesOf(fitter), fit: await fitter.fit(state.formula) };
    const rungs: Rung[] = [own];
    for await (const other of othersOf(fitter, context)) {
      context.progress(rungs.length / (FINENESS.length + 1), counted(sitesOf(other), "site"));
      if (rungs.some(({ sites }) => sites === sitesOf(other))) continue;
      const fit = await other.fit(state.formula);
      if (fit.converged) rungs.push({ sites: sitesOf(other), fit });
    }
    rungs.sort((a, b) => a.sites - b.sites);
    const exact = fitter.quadrature.method === "exact";
    const fixed = hasFixedScheme(state.settings);
    const accurate = fixed ? (await accurateFit(fitter.study, state.formula, context)).fitter : undefined;
    const limit = (await accurate?.fit(state.formula)) ?? (exact ? own : rungs[rungs.length - 1]).fit;

    const errorOf = ({ fit }: Rung) => Math.abs(departures(fit, limit)[worstOf(departures(fit, limit))]);
    const error = errorOf(own);
    const enough = rungs.find((_, i) => rungs.slice(i).every((rung) => errorOf(rung) <= HARMLESS));
    const finding =
      `With its ${counted(own.sites, "site")}, the coefficients of "${name}" are up to ${formatNumber(error, 2)} standard ` +
      `errors from those on ${fixed ? "the accurate" : "the finest"} quadrature` +
      (error > 0 ? `. The furthest is "${names[worstOf(departures(own.fit, limit))]}".` : ".");
    const exactly =
      `The integral of "${name}" is exact, so there is nothing to refine.` +
      (rungs.length > 1 ? " The chart shows how grids of dummy points would approach it." : "");
    const verdict = Number.isNaN(error)
      ? "A fit did not converge, so the two cannot be compared."
      : error <= HARMLESS
        ? "That is too little to matter."
        : `That matters. ${enough ? `About ${counted(enough.sites, "site")} would do, as would` : "Use"} the accurate quadrature, which "ppm" takes by default.`;
    if (error > HARMLESS)
      context.warn(
        `The scheme of "${name}" is too coarse: a coefficient is ${formatNumber(error, 2)} standard errors from its limit.`,
      );

    const byName = <Value>(value: (j: number) => Value) => Object.fromEntries(names.map((each, j) => [each, value(j)]));
    const [estimates, errors] = [estimatesOf(limit), standardErrorsOf(limit)];
    const table = {
      title: "Coefficients on each scheme",
      columns: [
        { title: "Scheme" },
        { title: "Sites", format: "integer" as const },
        { title: "Largest error", unit: "SE" },
        ...names.map((title) => ({ title })),
      ],
      rows: [
        ...rungs.map((rung) => [
          rung === own ? "This model" : exact ? "Grid" : rung.sites < own.sites ? "Coarser" : "Finer",
          rung.sites,
          errorOf(rung),
          ...estimatesOf(rung.fit),
        ]),
        ...(accurate ? [["Accurate", sitesOf(accurate), 0, ...estimates]] : []),
      ],
    };
    return {
      fields: {
        sites: rungs.map(({ sites }) => sites),
        coefficients: byName((j) => rungs.map(({ fit }) => estimatesOf(fit)[j])),
        limit: byName((j) => ({ estimate: estimates[j], se: errors[j] })),
        error,
      },
      presentation: {
        summary: exact ? [exactly] : [finding, verdict],
        tables: [table],
        charts:
          rungs.length > 1
            ? [settlingChart(names, exact ? rungs.filter((rung) => rung !== own) : rungs, limit, own.sites)]
            : [],
      },
      state: null,
    };
  },
});
