import { Navigation2 } from "lucide-react";
import { useEffect, type KeyboardEvent, type PointerEvent, type RefObject } from "react";
import { paintTerrain, type Camera, type Terrain } from "./paint-terrain";

interface TerrainCanvasProps {
  readonly canvas: RefObject<HTMLCanvasElement | null>;
  readonly terrain: Terrain | undefined;
  readonly camera: Camera;
  readonly onCamera: (change: (camera: Camera) => Camera) => void;
}

/** Drawn this much finer than the screen, which smooths the edges. */
const FINENESS = 1.5;
const DEGREES_PER_PIXEL = 0.4;
const KEYS: Readonly<Record<string, readonly [turn: number, tip: number, magnify: number] | undefined>> = {
  ArrowLeft: [-10, 0, 1],
  ArrowRight: [10, 0, 1],
  ArrowUp: [0, -5, 1],
  ArrowDown: [0, 5, 1],
  "+": [0, 0, 1.2],
  "-": [0, 0, 1 / 1.2],
};

const within = (least: number, value: number, most: number) => Math.min(most, Math.max(least, value));

/** The view itself, which turns by dragging or by the arrow keys. */
export function TerrainCanvas({ canvas, terrain, camera, onCamera }: TerrainCanvasProps) {
  useEffect(() => {
    const frame = requestAnimationFrame(() => {
      const context = canvas.current?.getContext("2d");
      if (!context || !terrain) return;
      context.canvas.width = Math.max(1, FINENESS * context.canvas.clientWidth);
      context.canvas.height = Math.max(1, FINENESS * context.canvas.clientHeight);
      paintTerrain(context, terrain, camera);
      context.canvas.dataset.bearing = String(camera.bearing);
    });
    return () => cancelAnimationFrame(frame);
  }, [canvas, terrain, camera]);

  const move = (turn: number, tip: number, magnify: number) =>
    onCamera((old) => ({
      ...old,
      bearing: (old.bearing + turn + 360) % 360,
      tilt: within(5, old.tilt + tip, 90),
      zoom: within(0.5, old.zoom * magnify, 5),
    }));
  const drag = ({ currentTarget, pointerId, movementX, movementY }: PointerEvent) => {
    if (currentTarget.hasPointerCapture(pointerId))
      move(movementX * DEGREES_PER_PIXEL, movementY * DEGREES_PER_PIXEL, 1);
  };
  const press = (event: KeyboardEvent) => {
    const step = KEYS[event.key];
    if (!step) return;
    event.preventDefault();
    move(...step);
  };

  return (
    <div className="terrain-view">
      <canvas
        ref={canvas}
        role="img"
        aria-label="The intensity draped over the terrain"
        tabIndex={0}
        data-autofocus
        onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
        onPointerMove={drag}
        onWheel={({ deltaY }) => move(0, 0, deltaY < 0 ? 1.1 : 1 / 1.1)}
        onKeyDown={press}
      />
      <div className="terrain-north" style={{ rotate: `${-camera.bearing}deg` }} aria-hidden>
        N
        <Navigation2 size={18} fill="currentColor" />
      </div>
    </div>
  );
}
