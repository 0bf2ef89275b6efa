import type { Operation } from "../operation";
import { ppm, update } from "./ppm";
import { predict } from "./predict";

export const modelOperations: readonly Operation[] = [ppm, update, predict];
