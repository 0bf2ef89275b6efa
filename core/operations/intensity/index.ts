import type { Operation } from "../operation";
import { density } from "./density";
import { rhoScreen } from "./rho-screen";
import { rhoSeparable } from "./rho-separable";
import { rhoTest } from "./rho-test";
import { rho2hat } from "./rho2hat";
import { rhohat } from "./rhohat";
import { valueRange } from "./value-range";

export const intensityOperations: readonly Operation[] = [
  rhohat,
  rhoScreen,
  rho2hat,
  rhoSeparable,
  rhoTest,
  valueRange,
  density,
];
