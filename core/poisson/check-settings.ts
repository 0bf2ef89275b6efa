// Refuses settings that do not go together.
import { UserError } from "../errors";
import { designOf, dummyLayerOf, isLogistic, linkOf, type FitSettings, type QuadratureSettings } from "./settings";

function refuse(parameter: string, reason: string): never {
  throw new UserError("bad-parameter", `${reason} Leave out "${parameter.split(".").at(-1)}".`, { parameter });
}

function checkQuadrature(quadrature: QuadratureSettings, logistic: boolean): void {
  const without = (reason: string, ...keys: (keyof QuadratureSettings)[]) => {
    for (const key of keys) if (quadrature[key] !== undefined) refuse(`quadrature.${key}`, reason);
  };
  const { dummy, nd, weights, pixel } = quadrature;
  if (logistic) without("The dummy points of a logistic fit have no tiles or weights.", "weights", "ntile", "pixel");
  if (logistic && dummy === "quasi") without("A logistic fit has no variance for quasi-random points.", "dummy");
  if (pixel !== undefined) {
    without(
      `The cells of "${pixel}" give the dummy points and their weights.`,
      "dummy",
      "nd",
      "eps",
      "weights",
      "ntile",
    );
  }
  if (dummy !== undefined && !designOf(quadrature)) without(`The dummy points are those of "${dummy}".`, "nd", "eps");
  if (nd !== undefined) without('"nd" already sets the spacing of the dummy points.', "eps");
  if (weights === "dirichlet") without("Dirichlet weights have no counting tiles.", "ntile");
}

function checkPixels(settings: FitSettings): void {
  for (const key of ["quadrature", "controls", "network"] as const) {
    if (settings[key] !== undefined) refuse(key, "A pixel regression has one row for each cell of the ground.");
  }
  if (isLogistic(settings)) refuse("method", 'A pixel regression is fitted by its own likelihood, which "link" sets.');
  if ((settings.sampleEmpty ?? 1) < 1 && linkOf(settings) !== "logit") {
    refuse("sampleEmpty", 'Only the "logit" link can be corrected exactly for a sample of the empty cells.');
  }
}

export function checkSettings(settings: FitSettings): void {
  const { points, network, quadrature, method, prior, controls } = settings;
  const logistic = isLogistic(settings);
  if (settings.cellSize !== undefined) checkPixels(settings);
  else {
    for (const key of ["link", "splitBy", "sampleEmpty"] as const) {
      if (settings[key] !== undefined) refuse(key, 'Only a pixel regression, which has a "cellSize", has cells.');
    }
  }
  if (network !== undefined && quadrature) refuse("quadrature", "Tiles cannot integrate along a network.");
  if (network !== undefined && logistic) {
    refuse(
      controls === undefined ? "method" : "controls",
      "A logistic fit is made over the ground, not along a network.",
    );
  }
  if (prior && method !== "VBlogi") refuse("prior", 'Only the Bayesian method, "VBlogi", takes a prior.');
  if (controls !== undefined && quadrature) refuse("quadrature", "The controls take the place of dummy points.");
  if (quadrature) checkQuadrature(quadrature, logistic);
  if (dummyLayerOf(settings) === points) {
    const message = `"${points}" cannot be compared with itself. Choose a layer of other places.`;
    throw new UserError("bad-parameter", message, {
      parameter: controls === undefined ? "quadrature.dummy" : "controls",
    });
  }
}
