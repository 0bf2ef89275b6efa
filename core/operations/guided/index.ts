import type { Operation } from "../operation";
import { poolClasses } from "./pool-classes";
import { prospect } from "./prospect";
import { selectEvidence } from "./select-evidence";

export const guidedOperations: readonly Operation[] = [prospect, selectEvidence, poolClasses];
