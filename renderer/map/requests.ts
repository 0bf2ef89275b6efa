import { useEffect, useId } from "react";
import { create } from "zustand";
import { boundsOf, type Box } from "../../core/geometry/box";
import { showPanel } from "../shell/dock";

/** Closed: the last position repeats the first. */
export type Ring = readonly (readonly number[])[];

export function ringOf([west, south, east, north]: Box): Ring {
  return [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
    [west, south],
  ];
}

export interface DrawRequest {
  readonly shape: "box" | "polygon";
  readonly prompt: string;
  finish(ring: Ring | null): void;
}

/** Something drawn over every map for a while, and never saved. Coordinates are the map's, and colours "#rrggbb". */
export type Overlay =
  /** The ground inside the study area where a true/false expression holds. */
  | { readonly type: "mask"; readonly expression: string; readonly colour?: string }
  /** A numerical expression, on a ramp from `min` to `max`. */
  | {
      readonly type: "surface";
      readonly expression: string;
      readonly min: number;
      readonly max: number;
      readonly ramp?: string;
    }
  /** [x0, y0, x1, y1, …] */
  | { readonly type: "points"; readonly xy: ArrayLike<number>; readonly colour?: string; readonly size?: number }
  /** A box, divided into so many columns and rows. */
  | { readonly type: "lattice"; readonly box: Box; readonly cells: readonly [number, number] }
  | { readonly type: "outline"; readonly ring: Ring; readonly colour?: string };

export const useDrawRequest = create<{ request: DrawRequest | null }>(() => ({ request: null }));
export const useOverlays = create<Readonly<Record<string, Overlay>>>(() => ({}));

function askForShape(shape: DrawRequest["shape"], prompt: string): Promise<Ring | null> {
  useDrawRequest.getState().request?.finish(null);
  showPanel("map");
  return new Promise((resolve) => {
    const finish = (ring: Ring | null) => {
      useDrawRequest.setState({ request: null });
      resolve(ring);
    };
    useDrawRequest.setState({ request: { shape, prompt, finish } });
  });
}

/** Lets the user draw a polygon, in map coordinates. Floating dialogs step aside meanwhile. Null if cancelled. */
export const askForPolygon = (prompt: string): Promise<Ring | null> => askForShape("polygon", prompt);

/** Like `askForPolygon`, for a box. */
export async function askForBox(prompt: string): Promise<Box | null> {
  const ring = await askForShape("box", prompt);
  return ring && boundsOf(ring.flat());
}

/** Shows an overlay for as long as the component lives. It is redrawn when its identity changes, so memoise it. */
export function useMapOverlay(overlay: Overlay | null): void {
  const id = useId();
  useEffect(() => {
    if (!overlay) return;
    useOverlays.setState({ [id]: overlay });
    return () => useOverlays.setState(({ [id]: _, ...others }) => others, true);
  }, [id, overlay]);
}
