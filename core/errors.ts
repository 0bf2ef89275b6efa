/** The stretch of a formula or expression that an error is about. `end` is exclusive. */
export interface TextPlace {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

export interface ErrorDetail {
  /** The operation's parameter or the layer's option at fault, so that a dialog can mark its field. */
  readonly parameter?: string;
  readonly place?: TextPlace;
  /** The values that would be accepted, such as the layers of a file that has several. */
  readonly choices?: readonly string[];
}

/** An error as plain data, which is how errors cross between processes. */
export interface Problem extends ErrorDetail {
  /** Tests and programs match the code, so the wording is free to improve. */
  readonly code: string;
  readonly message: string;
}

/** A fault in the input. Its message names the layer, the cause and the way out, and is shown with no stack trace. */
export class UserError extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly detail: ErrorDetail = {},
  ) {
    super(message);
    this.name = "UserError";
  }
}

export const badParameter = (parameter: string, message: string): UserError =>
  new UserError("bad-parameter", message, { parameter });

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function toProblem(error: unknown): Problem {
  if (error instanceof UserError) return { code: error.code, message: error.message, ...error.detail };
  return { code: "internal", message: `Lodemap met a fault of its own: ${messageOf(error)}` };
}

export function fromProblem({ code, message, ...detail }: Problem): UserError {
  return new UserError(code, message, detail);
}
