import { z } from "zod";
import type { OperationInfo } from "../api/operation-info";
import { UserError } from "../errors";
import { suggestion } from "../suggest";
import { checkingOperations } from "./checking";
import { classicModelOperations } from "./classic-models";
import { coxOperations } from "./cox";
import { dataOperations } from "./data";
import { evidenceOperations } from "./evidence";
import { guidedOperations } from "./guided";
import { intensityOperations } from "./intensity";
import { modelOperations } from "./models";
import type { Operation } from "./operation";
import { reportOperations } from "./report";
import { surfaceOperations } from "./surfaces";
import { targetOperations } from "./targets";
import { jsonSchemaOf } from "./validate";
import { validationOperations } from "./validation";

/** Each family's folder lists its own operations in its index.ts. */
const OPERATIONS: readonly Operation[] = [
  ...dataOperations,
  ...reportOperations,
  ...surfaceOperations,
  ...evidenceOperations,
  ...intensityOperations,
  ...modelOperations,
  ...classicModelOperations,
  ...coxOperations,
  ...checkingOperations,
  ...guidedOperations,
  ...validationOperations,
  ...targetOperations,
];

export function operationById(id: string): Operation {
  const operation = OPERATIONS.find((candidate) => candidate.id === id);
  if (operation) return operation;
  const ids = OPERATIONS.map((candidate) => candidate.id);
  throw new UserError("unknown-operation", `There is no operation "${id}". ${suggestion(id, ids)}`);
}

export function operationInfos(): OperationInfo[] {
  return OPERATIONS.map(
    ({ id, title, group, help, keywords = [], writesFile = false, readsArchive = false, params }) => {
      return { id, title, group, help, keywords, writesFile, readsArchive, params: jsonSchemaOf(params) };
    },
  );
}

/** A name for a step's result that needs no backticks, from the parameters chosen so far. It may be taken. */
export function suggestName(id: string, params: Readonly<Record<string, unknown>>): string {
  const operation = operationById(id);
  const valid = Object.entries(params).filter(
    ([key, value]) => z.safeParse(operation.params.shape[key] ?? z.never(), value).success,
  );
  const name = operation.suggestName?.(Object.fromEntries(valid)) ?? id;
  return name.replace(/[^\p{L}\p{N}_.]+/gu, "_");
}
