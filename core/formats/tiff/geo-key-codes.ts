// The numbers of the GeoTIFF standard, OGC 19-008.

export const KEY = {
  modelType: 1024,
  rasterType: 1025,
  citation: 1026,
  geographicType: 2048,
  geographicCitation: 2049,
  datum: 2050,
  angularUnits: 2054,
  ellipsoid: 2056,
  semiMajorAxis: 2057,
  semiMinorAxis: 2058,
  inverseFlattening: 2059,
  primeMeridianLongitude: 2061,
  toWgs84: 2062,
  projectedType: 3072,
  projectedCitation: 3073,
  projection: 3074,
  method: 3075,
  linearUnits: 3076,
  linearUnitSize: 3077,
} as const;

export const MODEL = { projected: 1, geographic: 2 } as const;
export const PIXEL_IS = { area: 1, point: 2 } as const;
export const USER_DEFINED = 32767;

/** In metres. */
export const LINEAR_UNITS: Readonly<Record<number, number | undefined>> = {
  9001: 1,
  9002: 0.3048,
  9003: 1200 / 3937,
  9036: 1000,
};

/** Writers differ over which key holds a parameter, so each term lists its proper key and then the others. */
const NATURAL_ORIGIN = { lat_0: [3081, 3085, 3089], lon_0: [3080, 3084, 3088], x_0: [3082, 3086], y_0: [3083, 3087] };
const FALSE_ORIGIN = { lat_0: [3085, 3081, 3089], lon_0: [3084, 3080, 3088], x_0: [3086, 3082], y_0: [3087, 3083] };
const CENTRE = { ...NATURAL_ORIGIN, lat_0: [3089, 3081, 3085], lon_0: [3088, 3080, 3084] };
const PARALLELS = { lat_1: [3078], lat_2: [3079] };
const SCALE = { k: [3092, 3093] };
const { lat_0: ORIGIN_LATITUDE, ...MERIDIAN } = NATURAL_ORIGIN;

export interface Method {
  readonly code: number;
  readonly proj: string;
  readonly keys: Readonly<Record<string, readonly number[]>>;
}

export const METHODS: readonly Method[] = [
  { code: 1, proj: "tmerc", keys: { ...NATURAL_ORIGIN, ...SCALE } },
  { code: 7, proj: "merc", keys: { ...MERIDIAN, ...SCALE, lat_ts: [3078] } },
  { code: 8, proj: "lcc", keys: { ...FALSE_ORIGIN, ...PARALLELS } },
  { code: 9, proj: "lcc", keys: { ...NATURAL_ORIGIN, ...SCALE } },
  { code: 10, proj: "laea", keys: CENTRE },
  { code: 11, proj: "aea", keys: { ...NATURAL_ORIGIN, ...PARALLELS } },
  { code: 12, proj: "aeqd", keys: CENTRE },
  { code: 13, proj: "eqdc", keys: { ...NATURAL_ORIGIN, ...PARALLELS } },
  { code: 15, proj: "stere", keys: { ...MERIDIAN, ...SCALE, lon_0: [3095, 3080], lat_ts: ORIGIN_LATITUDE } },
  { code: 16, proj: "sterea", keys: { ...NATURAL_ORIGIN, ...SCALE } },
  { code: 18, proj: "cass", keys: NATURAL_ORIGIN },
  { code: 22, proj: "poly", keys: NATURAL_ORIGIN },
  { code: 24, proj: "sinu", keys: { ...MERIDIAN, lon_0: CENTRE.lon_0 } },
];
