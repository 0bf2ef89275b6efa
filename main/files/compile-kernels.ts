import { setFlagsFromString } from "node:v8";
import { kernelModule } from "../../core/kernels/runtime";

const ON_DEMAND = ["wasm-lazy-compilation", "wasm-dynamic-tiering"];

/**
 * Has another core compile the kernels to optimised code while the rest of the program loads. Left to itself, V8 would
 * run each one unoptimised until it had proved hot, which is for most of a short job.
 */
export function compileKernels(): void {
  for (const flag of ON_DEMAND) setFlagsFromString(`--no-${flag}`);
  kernelModule();
  // Cached JavaScript is used only under the flags that it was compiled with.
  for (const flag of ON_DEMAND) setFlagsFromString(`--${flag}`);
}
