import type { Operation } from "../operation";
import { describe } from "./describe";

export const dataOperations: readonly Operation[] = [describe];
