import { create } from "zustand";
import { toProblem } from "../../core/errors";

export type Level = "success" | "info" | "warning" | "error";

export interface Message {
  readonly id: number;
  readonly level: Level;
  readonly text: string;
  readonly time: Date;
}

const LOG_LENGTH = 500;
const TOAST_MILLISECONDS: Record<Level, number> = { success: 4000, info: 5000, warning: 12_000, error: 30_000 };

export const useMessages = create<{ log: readonly Message[]; toasts: readonly Message[] }>(() => ({
  log: [],
  toasts: [],
}));

let lastId = 0;

/** Writes to the Log panel only. */
export function log(level: Level, text: string): Message {
  const message = { id: ++lastId, level, text, time: new Date() };
  useMessages.setState((state) => ({ log: [...state.log.slice(1 - LOG_LENGTH), message] }));
  return message;
}

export function dismiss(id: number): void {
  useMessages.setState(({ toasts }) => ({ toasts: toasts.filter((toast) => toast.id !== id) }));
}

/** Shows a message for a while, and logs it. */
export function notify(level: Level, text: string): void {
  if (useMessages.getState().toasts.some((toast) => toast.text === text)) return;
  const message = log(level, text);
  useMessages.setState(({ toasts }) => ({ toasts: [...toasts.slice(-2), message] }));
  setTimeout(() => dismiss(message.id), TOAST_MILLISECONDS[level]);
}

export function report(error: unknown): void {
  const { code, message } = toProblem(error);
  if (code !== "cancelled") notify("error", message);
}

/** Does what the user asked for, and tells them if it fails. */
export function attempt(action: () => unknown): void {
  (async () => action())().catch(report);
}
