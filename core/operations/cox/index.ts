import type { Operation } from "../operation";
import { generate } from "./generate";
import { lgcp, lgcpPlan } from "./lgcp";
import { markEffects } from "./mark-effects";

export const coxOperations: readonly Operation[] = [lgcp, lgcpPlan, markEffects, generate];
