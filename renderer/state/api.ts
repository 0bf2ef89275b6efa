import type { Bridge, NativeShell } from "../../core/api/bridge";
import type { Method, RequestOf, ResponseOf } from "../../core/api/contract";
import { fromProblem } from "../../core/errors";

let bridge: Bridge;

export function attachBridge(connected: Bridge): void {
  bridge = connected;
}

/** Absent in a browser window. */
export function nativeShell(): NativeShell | undefined {
  return bridge.native;
}

/** Asks the main process. A refusal is thrown as a UserError. */
export async function call<M extends Method>(method: M, request: RequestOf<M>): Promise<ResponseOf<M>> {
  const reply = await bridge.call(method, request);
  if (!reply.ok) throw fromProblem(reply.problem);
  return reply.value;
}
