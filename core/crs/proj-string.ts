/** The terms of a proj string, such as { proj: "utm", zone: "50", south: "" }. */
export type Terms = Readonly<Record<string, string>>;

export function parseTerms(definition: string): Terms {
  const terms = definition.trim().split(/\s+/);
  return Object.fromEntries(terms.map((term) => [...term.replace(/^\+/, "").split("="), ""].slice(0, 2)));
}

/** Terms that are undefined are left out, and those that are "" are flags. */
export function formatTerms(terms: Readonly<Record<string, string | number | undefined>>): string {
  return Object.entries(terms)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => (value === "" ? `+${key}` : `+${key}=${value}`))
    .join(" ");
}

export const METRES_PER_UNIT: Readonly<Record<string, number>> = {
  m: 1,
  km: 1000,
  ft: 0.3048,
  "us-ft": 1200 / 3937,
  yd: 0.9144,
  mi: 1609.344,
  ch: 20.1168,
  link: 0.201168,
  "ind-yd": 0.91439523,
};

export function metresPerUnitOf(terms: Terms): number {
  return terms.to_meter ? Number(terms.to_meter) : (METRES_PER_UNIT[terms.units] ?? 1);
}

/** The terms with UTM spelt out as a transverse Mercator, and the scale factor under one name. */
export function spelledOut({ k_0, ...terms }: Terms): Terms {
  if (terms.proj !== "utm") return k_0 ? { ...terms, k: k_0 } : terms;
  const { zone, south, ...rest } = terms;
  const [lon_0, y_0] = [String(6 * Number(zone) - 183), south === undefined ? "0" : "10000000"];
  return { ...rest, proj: "tmerc", lat_0: "0", lon_0, k: "0.9996", x_0: "500000", y_0 };
}

const ANGLES = ["lat_0", "lon_0", "lat_ts", "lonc", "alpha", "gamma"];

/** Whether two projections put every location in the same place, to a centimetre or so. Datums are not compared. */
export function sameProjection(first: Terms, second: Terms): boolean {
  const [a, b] = [spelledOut(first), spelledOut(second)];
  if (a.proj !== b.proj || a.axis !== b.axis || a.no_uoff !== b.no_uoff) return false;
  const near = (key: string, tolerance: number, otherwise = 0) =>
    Math.abs(Number(a[key] ?? otherwise) - Number(b[key] ?? otherwise)) <= tolerance;
  const parallels = ({ lat_1 = "0", lat_2 = lat_1 }: Terms) => [Number(lat_1), Number(lat_2)].sort((p, q) => p - q);
  return (
    ANGLES.every((key) => near(key, 1e-7)) &&
    near("x_0", 0.01) &&
    near("y_0", 0.01) &&
    near("k", 1e-9, 1) &&
    parallels(a).every((parallel, i) => Math.abs(parallel - parallels(b)[i]) <= 1e-7) &&
    Math.abs(metresPerUnitOf(a) / metresPerUnitOf(b) - 1) < 1e-9
  );
}
