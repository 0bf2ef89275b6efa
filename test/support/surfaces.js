/** A numerical surface from a function of map coordinates. */
export function surfaceOf(f, details = [{ type: "smooth" }]) {
  return {
    scale: { type: "number" },
    details,
    evaluate: async ({ xy }) => new Float64Array(xy.length / 2).map((_, i) => f(xy[2 * i], xy[2 * i + 1])),
  };
}
