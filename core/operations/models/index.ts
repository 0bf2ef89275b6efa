import type { Operation } from "../operation";
import { predict } from "./predict";

export const modelOperations: readonly Operation[] = [predict];
