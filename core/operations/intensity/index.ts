import type { Operation } from "../operation";
import { rhohat } from "./rhohat";

export const intensityOperations: readonly Operation[] = [rhohat];
