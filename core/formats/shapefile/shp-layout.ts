export const SHP_HEADER_BYTES = 100;
export const SHP_FILE_CODE = 9994;
export const SHAPE_TYPES = { points: 1, lines: 3, polygons: 5, multiPoints: 8 } as const;
