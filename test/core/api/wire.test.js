import { expect, test } from "vitest";
import { fromBytes, toBytes } from "../../../core/api/wire";

test("typed arrays keep their type and values, wherever they lie in their buffer and in the message", () => {
  const types = [Float64Array, Float32Array, Uint32Array, Int32Array, Uint16Array, Int16Array, Uint8Array, Int8Array];
  const arrays = types.map((Type) => Type.of(9, -1.5, NaN, 1e-30, 7).subarray(1, 4));
  const value = { odd: "a", arrays, numbers: [NaN, Infinity, 0.1, 2 ** 53], nothing: null };
  expect(fromBytes(toBytes(value))).toEqual(value);
});

test("a Map is refused, not emptied", () => {
  expect(() => toBytes({ state: new Map([[1, 2]]) })).toThrow(/plain data/);
});
