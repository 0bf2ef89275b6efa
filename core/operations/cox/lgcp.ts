import { estimatedSeconds } from "../../cox/cost";
import { covariatesOf } from "../../cox/evidence";
import { fitCox } from "../../cox/fit";
import { areasIn, cellSurface } from "../../cox/lattice";
import { CoxModel } from "../../cox/model";
import { describeLattice, presentCox } from "../../cox/present";
import { describeSetting, settingsOf } from "../../cox/priors";
import { countPoints, readData, readOutline, readResponses, type CoxRequest } from "../../cox/read-data";
import { fieldsOf, resultsOf } from "../../cox/results";
import { stateOf, type CoxState } from "../../cox/state";
import { doubtOf, fitWarnings, latticeWarnings } from "../../cox/trouble";
import { isField } from "../../cox/types";
import { buildDesign } from "../../formula/design";
import { compileVariables } from "../../formula/variables";
import { rangeOf, sum } from "../../numerics/summaries";
import { counted, formatNumber } from "../../presentation/format";
import { lengthUnit } from "../../presentation/units";
import { clipSurface } from "../../surfaces/region";
import type { StepContext } from "../../workspace/step-context";
import { GROUP } from "../models/parameters";
import { defineOperation } from "../operation";
import { coxParameters, coxRequest } from "./parameters";

/** Reads all but the covariates' values, and so finds most mistakes. */
async function survey(request: CoxRequest, context: StepContext) {
  const outline = await readOutline(request, context);
  const variables = compileVariables(request.sources, { covariates: outline.covariates, learned: {} });
  const { columns } = buildDesign(request.formula, variables, "treatment");
  return { outline, coefficients: columns.length, responses: await readResponses(request, outline, context) };
}

export const lgcp = defineOperation({
  id: "lgcp",
  title: "Cox model",
  group: GROUP,
  help:
    "Fits the intensity of deposits to the evidence and to a hidden field that stands for all the evidence you lack. " +
    "Use it when deposits cluster beyond what a Poisson model explains: its intervals allow for that. It can also fit " +
    "curves of covariates, deposit sizes or grades, and covariates measured at a few sites.",
  keywords: ["log-Gaussian Cox process", "INLA", "Bayesian", "clustering", "random field", "Matérn", "kppm", "marks"],
  params: coxParameters,
  suggestName: ({ points }) => (points ? `${points}_cox` : "cox"),
  check: (params, context) => survey(coxRequest(params), context),
  async run(params, context) {
    const request = coxRequest(params);
    context.progress(0, "Laying the lattice");
    const outline = await readOutline(request, context);
    for (const warning of [...request.doubts, ...(await latticeWarnings(outline, context))]) context.warn(warning);
    const fit = await fitCox(await readData(request, outline, context), context);
    const results = resultsOf(fit);
    const doubt = doubtOf(fit, results);
    const warnings = fitWarnings(fit, results, lengthUnit(context.frame));
    for (const warning of doubt ? [doubt, ...warnings] : warnings) context.warn(warning);
    return {
      fields: { ...fieldsOf(fit, results), converged: doubt === null },
      presentation: presentCox(fit, results, context.frame),
      state: stateOf(fit, doubt),
    };
  },
  async product({ subdivide }, state: CoxState, context) {
    const evidence = await covariatesOf(state.data, context);
    return { model: new CoxModel(state, await context.studyArea(), evidence, subdivide) };
  },
});

export const lgcpPlan = defineOperation({
  id: "lgcpPlan",
  title: "Plan a Cox model",
  group: GROUP,
  help:
    "Without fitting anything, maps the number of points in each cell of a Cox model's lattice, says what each prior " +
    "means, and estimates how long the fit would take.",
  keywords: ["lattice", "priors", "counts", "INLA"],
  params: coxParameters,
  suggestName: ({ points }) => (points ? `${points}_cells` : "cells"),
  async run(params, context) {
    const request = coxRequest(params);
    const { outline, coefficients, responses } = await survey(request, context);
    const { lattice, region, pattern, effects } = outline;
    for (const warning of await latticeWarnings(outline, context)) context.warn(warning);
    const areas = await areasIn(lattice, region);
    const [, counts] = countPoints(lattice, pattern, areas);
    const settings = settingsOf({ effects, responses });
    const priors = settings.map((each) => [each.name, describeSetting(each, lengthUnit(context.frame))]);
    const hyperparameters = settings.filter(({ setting }) => typeof setting !== "number").length;
    const bins = sum(Object.values(request.effects ?? {}).map((spec) => ("bins" in spec ? spec.bins : 0)));
    const size = { lattice, fields: effects.filter(isField).length, dense: coefficients + bins / 2, hyperparameters };
    const fitSeconds = estimatedSeconds(size, context.host.cores);
    const [cells, occupied] = [areas, counts].map((values) => values.filter((value) => value > 0).length);
    const summary = [
      `${describeLattice(lattice, context.frame)}. Of the ${counted(cells, "cell")} in the study area, ` +
        `${formatNumber(occupied)} hold points, and the fullest holds ${formatNumber(rangeOf(counts)[1])}.`,
      `With ${counted(hyperparameters, "free hyperparameter")}, the fit should take about ${formatNumber(fitSeconds, 1)} s.`,
    ];
    const { columns, rows, box, hx, hy } = lattice;
    const table = {
      title: "Priors",
      columns: [{ title: "Hyperparameter" }, { title: "Before the data" }],
      rows: priors,
    };
    return {
      fields: {
        grid: [columns, rows],
        cell: [hx, hy],
        box,
        cells,
        occupied,
        priors: Object.fromEntries(priors),
        fitSeconds,
      },
      presentation: { summary, tables: priors.length > 0 ? [table] : [] },
      state: { version: 1, lattice, counts },
    };
  },
  async product(_params, { lattice, counts }, context) {
    const studyArea = await context.studyArea();
    const surface = cellSurface(lattice, (cell) => counts[cell], "points");
    return { surface: clipSurface(surface, studyArea), extent: studyArea.box };
  },
});
