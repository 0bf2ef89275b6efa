import encodedModule from "./module.generated.txt?raw";

type Exports = Record<string, (...args: number[]) => number> & { memory: WebAssembly.Memory };

/** Arrays are copied in, so a kernel may overwrite them. Whole numbers in either sign of 32 bits arrive as i32. */
export type KernelArgument = number | Float64Array | Int32Array | Uint32Array;

/** What a kernel gave. Read it before running another. With no slot: the returned array; else one from `setResult`. */
export interface KernelOutput {
  /** The returned number. */
  readonly value: number;
  floats(slot?: number): Float64Array;
  /** The returned array, copied to the start of `target`, which saves touching fresh memory. */
  floatsInto(target: Float64Array): Float64Array;
  integers(slot?: number): Int32Array;
}

/** WebAssembly never gives memory back, so an instance that has grown past this is dropped. */
const MAX_IDLE_BYTES = 128 * 2 ** 20;

let compiled: WebAssembly.Module | undefined;
let idle: Exports | undefined;

function decode(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

function instantiate(): Exports {
  compiled ??= new WebAssembly.Module(decode(encodedModule.slice(encodedModule.indexOf("\n") + 1)));
  const abort = () => {
    throw new RangeError("A kernel ran out of memory.");
  };
  return new WebAssembly.Instance(compiled, { env: { abort } }).exports as Exports;
}

function copyIn(kernels: Exports, argument: KernelArgument): number {
  if (typeof argument === "number") return argument;
  const floats = argument instanceof Float64Array;
  const address = (floats ? kernels.newFloat64 : kernels.newInt32)(argument.length) >>> 0;
  new (floats ? Float64Array : Int32Array)(kernels.memory.buffer, address, argument.length).set(argument);
  return address;
}

/** Runs a function that assembly/index.ts exports, on an empty heap. */
export function runKernel(name: string, ...args: readonly KernelArgument[]): KernelOutput {
  const kernels = idle ?? instantiate();
  idle = undefined;
  kernels.resetHeap();
  const value = kernels[name](...args.map((argument) => copyIn(kernels, argument)));
  const { buffer } = kernels.memory;
  if (buffer.byteLength <= MAX_IDLE_BYTES) idle = kernels;
  const addressOf = (slot?: number) => (slot === undefined ? value : kernels.result(slot)) >>> 0;
  return {
    value,
    floats: (slot) => new Float64Array(buffer, addressOf(slot), kernels.lengthOfFloat64(addressOf(slot))).slice(),
    floatsInto(target) {
      const length = kernels.lengthOfFloat64(addressOf());
      target.set(new Float64Array(buffer, addressOf(), length));
      return target.subarray(0, length);
    },
    integers: (slot) => new Int32Array(buffer, addressOf(slot), kernels.lengthOfInt32(addressOf(slot))).slice(),
  };
}
