import type { Operation } from "../operation";
import { bermanTest, cdfTest } from "./covariate-tests";
import { envelope } from "./envelope";
import { kfunction, pcf } from "./pair-functions";
import { quadratTest } from "./quadrat-test";
import { simulate } from "./simulate";

export const checkingOperations: readonly Operation[] = [
  simulate,
  envelope,
  kfunction,
  pcf,
  quadratTest,
  bermanTest,
  cdfTest,
];
