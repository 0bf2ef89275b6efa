import type { Operation } from "../operation";
import { explain } from "./explain";
import { targets } from "./targets";

export const targetOperations: readonly Operation[] = [targets, explain];
