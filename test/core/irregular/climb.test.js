import { expect, test } from "vitest";
import { climb } from "../../../core/irregular/climb";
import { parameterErrors } from "../../../core/irregular/search";

const climbFrom = (start, height) => climb(async (at) => height(...at), Float64Array.from(start));

test.each([1e-6, 1, 1e6])("a correlated peak and its errors are found in units of %d", async (unit) => {
  // A normal log-density about (3, 2 units), with deviations 0.5 and 0.1 units and correlation 0.99.
  const peak = await climbFrom([1, unit], (a, b) => {
    const [u, v] = [(a - 3) / 0.5, (b / unit - 2) / 0.1];
    return -(u * u - 1.98 * u * v + v * v) / (2 * (1 - 0.99 ** 2));
  });
  const errors = parameterErrors(peak);
  expect(peak.outcome).toBe("converged");
  [peak.at[0] - 3, peak.at[1] / unit - 2, errors[0] - 0.5, errors[1] / unit - 0.1].forEach((miss) =>
    expect(Math.abs(miss)).toBeLessThan(1e-3),
  );
});

test("it follows a curved valley, and leaves a trough", async () => {
  const banana = await climbFrom([-1.2, 1], (a, b) => -50 * ((1 - a) ** 2 + 100 * (b - a * a) ** 2));
  expect(banana.at[0]).toBeCloseTo(1, 2);
  const wave = await climbFrom([Math.PI], (a) => 20 * Math.cos(a));
  expect([wave.outcome, Math.round(1000 * Math.cos(wave.at[0]))]).toEqual(["converged", 1000]);
});

test.each([0, 1e-3, -5])("a broad peak near 0 is no endless rise, from %d", async (start) => {
  const peak = await climbFrom([start], (a) => -Math.cosh((a - 0.2) / 10));
  expect(peak.outcome).toBe("converged");
  expect(peak.at[0]).toBeCloseTo(0.2, 1);
});

test.each([
  ["flat", [1], () => 7],
  ["flat", [1, 1], (a, b) => -((a + b - 3) ** 2)],
  ["boundary", [1], (a) => (a > 2 ? NaN : a)],
  ["endless", [1], (a) => -10 / a],
  ["endless", [1], (a) => -10 * Math.exp(-a)],
  ["endless", [1, 1], (a, b) => -10 / a ** 2 - (b - 2) ** 2],
])("a function with no peak is called %s, and gets no errors", async (outcome, start, height) => {
  const peak = await climbFrom(start, height);
  expect([peak.outcome, parameterErrors(peak)[0]]).toEqual([outcome, NaN]);
});
