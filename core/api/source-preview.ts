import type { Crs } from "../crs/types";
import type { Problem } from "../errors";
import type { Box } from "../geometry/box";
import type { Cell } from "../presentation/types";
import type { FileSource } from "../project/recipe";

/** What was understood of a file. As much as could be read is given, even where `problem` stops it being added. */
export interface SourcePreview {
  readonly format: string;
  readonly kind: "points" | "lines" | "polygons" | "raster" | null;
  /** The options as given, filled in with those that were detected. */
  readonly understood: FileSource;
  /** The options that make sense for this format. */
  readonly adjustable: readonly Exclude<keyof FileSource, "path">[];
  /** The choices for `layer`. */
  readonly layers: readonly string[];
  readonly bands: number | null;
  /** Features, or cells. */
  readonly count: number | null;
  readonly crs: Crs | null;
  readonly extent: Box | null;
  readonly fields: readonly { readonly name: string; readonly type: "number" | "text" }[];
  /** The first rows. */
  readonly rows: readonly (readonly Cell[])[];
  readonly warnings: readonly string[];
  readonly problem: Problem | null;
}
