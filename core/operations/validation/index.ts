import type { Operation } from "../operation";
import { crossValidate } from "./cross-validate";
import { roc } from "./roc";

export const validationOperations: readonly Operation[] = [roc, crossValidate];
