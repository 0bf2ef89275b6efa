import { instantiate, type KernelArgument, type KernelInstance, type KernelOutput } from "./instance";
import encodedModule from "./module.generated.txt?raw";

export type { KernelArgument, KernelOutput };

/** WebAssembly never gives memory back, so an instance that has grown past this is dropped. */
const MAX_IDLE_BYTES = 128 * 2 ** 20;

let compiled: WebAssembly.Module | undefined;
let idle: KernelInstance | undefined;

function decode(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

export function kernelModule(): WebAssembly.Module {
  return (compiled ??= new WebAssembly.Module(decode(encodedModule.slice(encodedModule.indexOf("\n") + 1))));
}

/** An instance of the caller's own, for kernels that keep something between calls, such as a factorisation. */
export function holdKernels(): KernelInstance {
  return instantiate(kernelModule());
}

/** Runs a function that assembly/index.ts exports, on an empty heap. */
export function runKernel(name: string, ...args: readonly KernelArgument[]): KernelOutput {
  const kernels = idle ?? holdKernels();
  idle = undefined;
  const output = kernels.run(name, args);
  if (kernels.bytes() <= MAX_IDLE_BYTES) idle = kernels;
  return output;
}
