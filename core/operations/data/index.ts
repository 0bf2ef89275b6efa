import type { Operation } from "../operation";
import { describe } from "./describe";
import { exportOperation } from "./export";

export const dataOperations: readonly Operation[] = [describe, exportOperation];
