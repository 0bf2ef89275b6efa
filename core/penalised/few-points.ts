import type { Fitted } from "../poisson/method";
import { counted } from "../presentation/format";

/** BIC, AIC and REML rest on large samples. With fewer points than this for each effect, they can choose a wild fit. */
const LEAST_POINTS_EACH = 3;

/** Empty unless the fit is too free for its points. */
export function fewPointsWarnings({ fit, model }: Fitted, remedy: string): string[] {
  const [effects, count] = [fit.df - Number(model.state.formula.intercept), model.state.features.length];
  if (!fit.converged || count >= LEAST_POINTS_EACH * effects) return [];
  return [
    `The fit spends ${effects.toFixed(1)} degrees of freedom on ${counted(count, "point")}, so its map may only ` +
      `trace them. ${remedy}`,
  ];
}
