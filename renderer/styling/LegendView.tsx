import { useLayoutEffect, useRef } from "react";
import { counted } from "../../core/presentation/format";
import type { Legend, Swatch } from "../../core/presentation/legend";
import { paintSwatch, swatchSide } from "./paint-swatch";

export function SwatchView({ swatch }: { swatch: Swatch }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const side = swatchSide(swatch);
  useLayoutEffect(() => {
    const context = canvas.current?.getContext("2d");
    if (!context) return;
    context.reset();
    context.scale(2, 2);
    paintSwatch(context, swatch, side / 2, side / 2);
  }, [swatch, side]);
  return (
    <canvas ref={canvas} className="swatch" width={2 * side} height={2 * side} style={{ width: side }} aria-hidden />
  );
}

export function RampBar({ colours }: { colours: readonly string[] }) {
  return <div className="ramp" style={{ background: `linear-gradient(to right, ${colours.join(", ")})` }} />;
}

/** A longer list would push the other layers out of sight, so only its start is shown. The Styling panel has it all. */
const MOST_ENTRIES = 14;
const FIRST_ENTRIES = 5;

export function LegendView({ legend: { caption, ramp, entries } }: { legend: Legend }) {
  const shown = entries.filter(({ hidden }) => !hidden);
  const listed = shown.length > MOST_ENTRIES ? FIRST_ENTRIES : shown.length;
  return (
    <div className="legend">
      {caption && <div className="faint clip">{caption}</div>}
      {ramp && <RampBar colours={ramp.colours} />}
      {ramp && (
        <div className="ramp-labels">
          {ramp.labels.map((label, index) => (
            <span key={index}>{label}</span>
          ))}
        </div>
      )}
      {shown.slice(0, listed).map(({ label, swatch }, index) => (
        <div key={index} className="row" title={label}>
          <SwatchView swatch={swatch} />
          <span className="clip">{label}</span>
        </div>
      ))}
      {shown.length > listed && <div className="faint">and {counted(shown.length - listed, "other")}</div>}
    </div>
  );
}
