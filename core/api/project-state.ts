import type { Crs, Frame } from "../crs/types";
import type { Box } from "../geometry/box";
import type { LayerSource, Settings } from "../project/recipe";
import type { ProductInfo } from "../workspace/product";

interface Item {
  /** Stays the same through renaming. Styles and the layer tree refer to it. */
  readonly id: string;
  /** What formulas and steps call it. Unique among layers and steps. */
  readonly name: string;
  /** What the window calls it. */
  readonly title: string;
  /** Changes whenever what it draws does: its source, its result or the project's frame. */
  readonly key: string;
  readonly warnings: readonly string[];
}

export interface LayerItem extends Item {
  /** A path here is absolute. */
  readonly source: LayerSource;
  readonly packed: boolean;
  /** A missing layer waits to be relinked. `changed`: its file is not what it was when last used. */
  readonly status: "ok" | "missing" | "changed";
  readonly info: ProductInfo;
  /** The layer's own, as read. */
  readonly native: {
    readonly crs: Crs | null;
    readonly extent: Box;
    readonly raster: { readonly width: number; readonly height: number; readonly bands: number } | null;
  };
}

export interface StepItem extends Item {
  readonly op: string;
  readonly params: Readonly<Record<string, unknown>>;
  /** Why it must run again, or null. A stale step keeps its tables, but is neither drawn nor used by others. */
  readonly stale: string | null;
  readonly info: ProductInfo | null;
  /** Names of the layers and steps that it read. */
  readonly inputs: readonly string[];
  readonly summary: readonly string[];
  readonly seconds: number;
  /** ISO time. */
  readonly ranAt: string;
}

/** The open project, small enough to send whole after every change. */
export interface ProjectState {
  /** Changes when another project is opened, and not on "save as". */
  readonly id: string;
  readonly revision: number;
  readonly title: string;
  readonly path: string;
  /** Not yet saved under a name of the user's: it lives in the application's own folder, and is among the recent. */
  readonly untitled: boolean;
  /** Credits and licence of a sample's data, or the user's own notes. */
  readonly notes: string;
  readonly settings: Settings;
  readonly frame: Frame;
  /** The study area's bounds in map coordinates. */
  readonly studyBox: Box | null;
  readonly layers: readonly LayerItem[];
  /** In the order in which they can run. */
  readonly steps: readonly StepItem[];
  /** The window's own records (layer tree, styles, bookmarks, layout), as JSON by key. */
  readonly view: Readonly<Record<string, unknown>>;
  /** What undo and redo would do, such as "Remove gold". */
  readonly undo: string | null;
  readonly redo: string | null;
}

export interface JobState {
  readonly id: string;
  readonly title: string;
  readonly status: "waiting" | "running" | "done" | "failed" | "cancelled";
  readonly fraction: number | null;
  /** What it is doing, or why it failed. */
  readonly message: string | null;
  readonly seconds: number;
}
