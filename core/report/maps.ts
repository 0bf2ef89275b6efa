// Chooses a report's maps, and what is drawn over each.
import type { Model } from "../models/model";
import { modelUnits } from "../models/units";
import type { Surface } from "../surfaces/surface";
import { withInputs } from "../workspace/inputs";
import type { StepContext } from "../workspace/step-context";
import type { Entry } from "./entries";
import type { MapRequest, Overlay } from "./map-figure";

const MOST_EVIDENCE_MAPS = 8;

type Plan = Omit<MapRequest, "box">;

export interface ReportMaps {
  /** The one map that a reader should see first. */
  readonly headline?: Plan;
  readonly results: readonly Plan[];
  readonly evidence: readonly Plan[];
  /** The names of the evidence that had no room. */
  readonly unmapped: readonly string[];
}

async function modelBehind(name: string, context: StepContext): Promise<Model | undefined> {
  for (const input of withInputs([name], context.steps())) {
    const { model } = await context.product(input);
    if (model) return model;
  }
  return undefined;
}

async function depositsOf(model: Model | undefined, context: StepContext): Promise<Overlay[]> {
  const vector = model && (await context.product(model.points)).vector;
  return model && vector ? [{ name: model.points, geometry: vector.geometry }] : [];
}

/** A map of a surface, or of a model's intensity. */
async function planFor(name: string, caption: string, context: StepContext): Promise<Plan | undefined> {
  const { surface, model, intensity = false } = await context.product(name);
  const overlays = await depositsOf(await modelBehind(name, context), context);
  if (surface) return { name, surface, intensity, overlays, caption };
  if (!model) return undefined;
  const predicted = await model.predict({ type: "intensity" }, context);
  const unit = model.ranksOnly ? undefined : modelUnits(model, context.frame).intensity;
  const named: Surface = { ...predicted, scale: { type: "number", unit } };
  return { name, surface: named, intensity: !model.ranksOnly, overlays, caption };
}

async function targetsPlan({ step, product }: Entry, context: StepContext): Promise<Plan | undefined> {
  const input = String(step.params.input);
  const plan = await planFor(input, `The targets on "${input}". The best ten are numbered.`, context);
  if (!plan || !product.vector) return plan;
  return {
    ...plan,
    overlays: [{ name: step.name, geometry: product.vector.geometry, ranked: true }, ...plan.overlays],
  };
}

async function resultPlans(entries: readonly Entry[], context: StepContext): Promise<Plan[]> {
  const targets = entries.filter(({ step }) => step.op === "targets");
  const underTargets = targets.map(({ step }) => step.params.input);
  const mapped = entries.filter(
    ({ step, product }) =>
      product.surface && (product.intensity || step.op === "predict") && !underTargets.includes(step.name),
  );
  const isMain = ({ step }: Entry) => (step.params.type ?? "intensity") === "intensity";
  const captioned = (entry: Entry) => planFor(entry.step.name, entry.presentation.summary[0] ?? "", context);
  // The latest comes first, as it is most likely the one that the study led to.
  const plans = [];
  for (const entry of targets.toReversed()) plans.push(await targetsPlan(entry, context));
  for (const entry of mapped.filter(isMain).toReversed()) plans.push(await captioned(entry));
  const model = entries.findLast(({ product }) => product.model)?.step.name;
  if (plans.length === 0 && model) plans.push(await planFor(model, `The prediction of "${model}".`, context));
  for (const entry of mapped.filter((each) => !isMain(each))) plans.push(await captioned(entry));
  return plans.filter((plan) => plan !== undefined);
}

export async function chooseMaps(entries: readonly Entry[], context: StepContext): Promise<ReportMaps> {
  const [headline, ...results] = await resultPlans(entries, context);
  const models = entries.filter(({ product }) => product.model);
  const made = entries.filter(({ group }) => group === "Evidence").map(({ step }) => step.name);
  const names = models.length > 0 ? models.flatMap(({ step }) => (step.op === "prospect" ? [] : step.inputs)) : made;
  const overlays = await depositsOf(models.at(-1)?.product.model, context);
  const evidence: Plan[] = [];
  for (const name of new Set(names)) {
    const { surface, intensity = false } = await context.product(name);
    if (surface) evidence.push({ name, surface, intensity, overlays, caption: `The evidence "${name}".`, small: true });
  }
  const unmapped = evidence.splice(MOST_EVIDENCE_MAPS).map(({ name }) => name);
  return { headline, results, evidence, unmapped };
}
