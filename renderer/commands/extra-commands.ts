import type { Command } from "./command";

/** Commands of the analysis dialogs. Each should import its dialog only when it is run. */
export const EXTRA_COMMANDS: readonly Command[] = [];
