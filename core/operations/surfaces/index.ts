import type { Operation } from "../operation";
import { calculate } from "./calculate";
import { distance } from "./distance";
import { sample } from "./sample";
import { summarise } from "./summarise";

export const surfaceOperations: readonly Operation[] = [distance, calculate, sample, summarise];
