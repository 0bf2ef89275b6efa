import type { Operation } from "../operation";
import { checkModel } from "./check-model";
import { bermanTest, cdfTest } from "./covariate-tests";
import { envelope } from "./envelope";
import { kfunction, pcf } from "./pair-functions";
import { quadratTest } from "./quadrat-test";
import { lurking, parres } from "./residual-curves";
import { residuals } from "./residuals";
import { dfbetas, influence, leverage } from "./sensitivity";
import { simulate } from "./simulate";

export const checkingOperations: readonly Operation[] = [
  simulate,
  envelope,
  checkModel,
  residuals,
  lurking,
  parres,
  kfunction,
  pcf,
  quadratTest,
  bermanTest,
  cdfTest,
  leverage,
  influence,
  dfbetas,
];
