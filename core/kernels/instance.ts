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
  /** The returned array of whole numbers, as bytes copied into `target`. */
  bytesInto(target: Uint8Array): Uint8Array;
}

/** A call as plain data, which can cross to another thread. */
export interface KernelCall {
  readonly name: string;
  readonly args: readonly KernelArgument[];
  /** How many slots, from 0, it fills with arrays of floats. */
  readonly slots?: number;
}

export interface KernelResults {
  readonly value: number;
  readonly floats: readonly Float64Array[];
}

/** Each call starts on an empty heap, but for what an earlier kernel has spared with `keepHeap`. */
export interface KernelInstance {
  run(name: string, args: readonly KernelArgument[]): KernelOutput;
  call(call: KernelCall): KernelResults;
  /** The size of its memory, which never shrinks. */
  bytes(): number;
}

type Exports = Record<string, (...args: number[]) => number> & { memory: WebAssembly.Memory };

/** Threads run this function from its text, so it may use nothing from outside itself. */
export function instantiate(module: WebAssembly.Module): KernelInstance {
  const abort = () => {
    throw new RangeError("A kernel ran out of memory.");
  };
  const kernels = new WebAssembly.Instance(module, { env: { abort } }).exports as Exports;

  function copyIn(argument: KernelArgument): number {
    if (typeof argument === "number") return argument;
    const floats = argument instanceof Float64Array;
    const address = (floats ? kernels.roomForFloat64 : kernels.roomForInt32)(argument.length) >>> 0;
    new (floats ? Float64Array : Int32Array)(kernels.memory.buffer, address, argument.length).set(argument);
    return address;
  }

  function run(name: string, args: readonly KernelArgument[]): KernelOutput {
    kernels.resetHeap();
    const value = kernels[name](...args.map(copyIn));
    const { buffer } = kernels.memory;
    const addressOf = (slot?: number) => (slot === undefined ? value : kernels.result(slot)) >>> 0;
    return {
      value,
      floats: (slot) => new Float64Array(buffer, addressOf(slot), kernels.lengthOfFloat64(addressOf(slot))).slice(),
      floatsInto(target) {
        const length = kernels.lengthOfFloat64(addressOf());
        target.set(new Float64Array(buffer, addressOf(), length));
        return target.subarray(0, length);
      },
      bytesInto(target) {
        target.set(new Uint8Array(buffer, addressOf(), 4 * kernels.lengthOfInt32(addressOf())));
        return target;
      },
      integers: (slot) => new Int32Array(buffer, addressOf(slot), kernels.lengthOfInt32(addressOf(slot))).slice(),
    };
  }

  function call({ name, args, slots = 0 }: KernelCall): KernelResults {
    const { value, floats } = run(name, args);
    return { value, floats: Array.from({ length: slots }, (_, slot) => floats(slot)) };
  }

  return { run, call, bytes: () => kernels.memory.buffer.byteLength };
}
