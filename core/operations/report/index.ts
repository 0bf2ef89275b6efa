import type { Operation } from "../operation";
import { report } from "./report";

export const reportOperations: readonly Operation[] = [report];
