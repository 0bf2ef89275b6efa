import { UserError } from "../errors";
import type { Surface } from "../surfaces/surface";
import type { StepContext } from "../workspace/step-context";
import { BUILT_IN_NAMES, compile, variableNodes } from "./compile";
import { surfaceOf, type Scope } from "./operand";
import { errorAt, parse } from "./parse";
import type { Syntax } from "./syntax";

/** Looks up every covariate that these parts of `text` name. An error points at the name. */
export async function covariateScope(text: string, parts: readonly Syntax[], context: StepContext): Promise<Scope> {
  const variables = new Map<string, Surface>();
  for (const node of parts.flatMap(variableNodes)) {
    if (variables.has(node.name) || (BUILT_IN_NAMES.has(node.name) && !context.has(node.name))) continue;
    try {
      variables.set(node.name, await context.surface(node.name));
    } catch (error) {
      throw error instanceof UserError ? errorAt(text, node, error.code, error.message) : error;
    }
  }
  return { text, variables, warn: (message) => context.warn(message) };
}

/** The surface that an expression over the project's covariates stands for. */
export async function expressionSurface(text: string, context: StepContext): Promise<Surface> {
  const syntax = parse(text);
  const scope = await covariateScope(text, [syntax], context);
  return surfaceOf(compile(syntax, scope), scope);
}
