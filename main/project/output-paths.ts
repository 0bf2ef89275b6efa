import type { OperationInfo } from "../../core/api/operation-info";
import type { Step } from "../../core/project/recipe";
import { userPath } from "../files/user-path";
import type { StepRecord } from "./records";

type Outputs = Pick<StepRecord, "params" | "outputs">;

/** The parameters with `change` applied to each path that the step writes. */
export function mapOutputs(
  { params, outputs }: Outputs,
  change: (path: string, parameter: string) => string,
): Step["params"] {
  return { ...params, ...Object.fromEntries(outputs.map((key) => [key, change(String(params[key]), key)])) };
}

/** Finds which parameters are paths to write, and makes those absolute. */
export function locateOutputs(info: OperationInfo | undefined, params: Step["params"], folder: string): Outputs {
  const isOutput = (key: string) =>
    info?.params.properties?.[key]?.saveAs && typeof params[key] === "string" && params[key];
  const outputs = Object.keys(params).filter(isOutput);
  return { outputs, params: mapOutputs({ params, outputs }, (path) => userPath(path, folder)) };
}
