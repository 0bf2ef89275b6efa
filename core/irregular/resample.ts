// Data sets that a fitted Poisson model might have given, each as a study that can be fitted like the real one.
import { concatenate, sum } from "../numerics/summaries";
import { Random, WeightedChoice } from "../numerics/random";
import { allVariables, usableFlags } from "../poisson/evidence";
import type { PoissonModel } from "../poisson/model";
import { intensitySurface } from "../poisson/prediction";
import type { Study } from "../poisson/study";
import type { Quadrature } from "../quadrature/quadrature";
import { patternsOf } from "../simulation/law";
import { poissonSampler } from "../simulation/poisson-sampler";
import { indicesOf, pickSites, siteCount, type Sites } from "../surfaces/sites";
import { valuesAt, type Surface } from "../surfaces/surface";
import type { Pattern } from "../workspace/pattern";
import type { StepContext } from "../workspace/step-context";

export interface Resampling {
  readonly nsim: number;
  readonly seed: number;
  /** Needed on a network, along which points are drawn at its sites. */
  readonly quadrature?: Quadrature;
}

/** Simulated points are no features of the layer, so only the number of `features` means anything. */
const patternAt = (like: Pattern, sites: Sites): Pattern => ({
  ...like,
  sites,
  features: new Uint32Array(siteCount(sites)),
});

function withPoints(study: Study, ofTypes: readonly Sites[]): Study {
  const patterns = ofTypes.map((sites) => patternAt(study.pattern, sites));
  const pattern =
    patterns.length === 1 ? patterns[0] : patternAt(study.pattern, { xy: concatenate(ofTypes.map(({ xy }) => xy)) });
  return { ...study, offered: pattern, pattern, patterns };
}

async function* overGround(model: PoissonModel, surface: Surface, nsim: number, random: Random, context: StepContext) {
  const { unitLength } = context.frame;
  const law = await poissonSampler({ name: model.points, surface, region: model.ground, unitLength });
  for await (const batch of law.batches(random, nsim)) for (const xy of patternsOf(batch)) yield { xy: xy.slice() };
  const warning = law.warning();
  if (warning) context.warn(warning);
}

async function* alongNetwork({ sites, weights }: Quadrature, surface: Surface, nsim: number, random: Random) {
  const expected = (await valuesAt(surface, sites)).map((intensity, i) => intensity * weights[i] || 0);
  const [choice, count] = [new WeightedChoice(expected), sum(expected)];
  for (let k = 0; k < nsim; k++) {
    yield pickSites(
      sites,
      Uint32Array.from({ length: random.poisson(count) }, () => choice.draw(random)),
    );
  }
}

/** The places stay, and each becomes a case of some type, or a control, with the odds that the model gives it. */
async function* relabelled(model: PoissonModel, study: Study, controls: Pattern, { nsim, seed }: Resampling) {
  const all = { xy: concatenate([study.pattern.sites.xy, controls.sites.xy]) };
  const places = pickSites(all, indicesOf(await usableFlags(allVariables(model.evidence), all)));
  const odds = await Promise.all(
    model.designs.map((design) => valuesAt(intensitySurface([design], model.state.estimate), places)),
  );
  const random = new Random(seed);
  for (let k = 0; k < nsim; k++) {
    const labels = Int32Array.from(odds[0], (_, i) => {
      let left = random.uniform() * odds.reduce((total, ofType) => total + ofType[i], 1);
      return odds.findIndex((ofType) => (left -= ofType[i]) < 0);
    });
    const labelled = (type: number) =>
      pickSites(places, indicesOf(Uint8Array.from(labels, (own) => Number(own === type))));
    const cases = odds.map((_, type) => labelled(type));
    yield { ...withPoints(study, cases), dummies: patternAt(controls, labelled(-1)) };
  }
}

export async function* resample(
  model: PoissonModel,
  study: Study,
  resampling: Resampling,
  context: StepContext,
): AsyncGenerator<Study> {
  if (study.settings.controls !== undefined && study.dummies) {
    return yield* relabelled(model, study, study.dummies, resampling);
  }
  const { nsim, seed, quadrature } = resampling;
  const streams = model.designs.map((design, type): AsyncGenerator<Sites> => {
    const [surface, random] = [intensitySurface([design], model.state.estimate), new Random(seed, type)];
    return study.network && quadrature
      ? alongNetwork(quadrature, surface, nsim, random)
      : overGround(model, surface, nsim, random, context);
  });
  for (;;) {
    const ofTypes: Sites[] = [];
    for (const stream of streams) {
      const next = await stream.next();
      if (!next.done) ofTypes.push(next.value);
    }
    if (ofTypes.length === 0) return;
    yield withPoints(study, ofTypes);
  }
}
