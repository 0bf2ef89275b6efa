import { ChevronLeft, ChevronRight, Pause, Play } from "lucide-react";
import { useEffect, useEffectEvent, useMemo, useState } from "react";
import { counted } from "../../../core/presentation/format";
import { Figure } from "../../charts/Figure";
import { visibleIds } from "../../layers/tree";
import { currentTree, setVisible } from "../../layers/tree-actions";
import { useMapOverlay, type Overlay } from "../../map/requests";
import { itemByName } from "../../state/project";
import { IconButton } from "../../ui/Button";
import { Slider } from "../../ui/inputs";
import { Spinner } from "../../ui/Notice";
import { Sentences } from "../../ui/Sentences";
import { depositsOf, partsOf, simulatedOf, type PaneProps } from "./settings";

const COLOUR = "#d6249f";
const FRAME_MILLISECONDS = 700;

/** Steps through the patterns, which are drawn on the map over the real deposits. */
export function Realisations({ form, preview }: PaneProps) {
  const { patterns = [], counts = [], kept = 0, observed = NaN } = simulatedOf(preview.latest) ?? {};
  const number = Number(form.params.realisation ?? 1);
  const [playing, setPlaying] = useState(false);
  const deposits = depositsOf(form.params);
  const pattern: Float64Array | undefined = patterns[number - 1];

  // The kept points are real ones, which their own layer shows.
  useMapOverlay(
    useMemo(
      (): Overlay | null =>
        pattern ? { type: "points", xy: pattern.subarray(2 * kept), colour: COLOUR, size: 6 } : null,
      [pattern, kept],
    ),
  );
  useEffect(() => {
    const item = deposits === undefined ? undefined : itemByName(deposits);
    if (item && !visibleIds(currentTree()).includes(item.id)) setVisible(item.id, true);
  }, [deposits]);

  const step = (by: number) =>
    form.setParam("realisation", ((number - 1 + by + patterns.length) % patterns.length) + 1);
  const advance = useEffectEvent(() => patterns.length > 0 && !preview.loading && step(1));
  useEffect(() => {
    if (!playing) return;
    const timer = setInterval(advance, FRAME_MILLISECONDS);
    return () => clearInterval(timer);
  }, [playing]);

  if (!preview.latest)
    return preview.loading ? (
      <Spinner label="Simulating" />
    ) : (
      <p className="faint">There are no patterns to show yet.</p>
    );
  const single = patterns.length < 2 || preview.loading;
  const { sentences, chart } = partsOf(preview.latest).whole;
  return (
    <>
      <div className="row simulation-stepper">
        <IconButton icon={ChevronLeft} label="Previous pattern" disabled={single} onClick={() => step(-1)} />
        <IconButton
          icon={playing ? Pause : Play}
          label={playing ? "Pause" : "Play"}
          disabled={single}
          onClick={() => setPlaying(!playing)}
        />
        <IconButton icon={ChevronRight} label="Next pattern" disabled={single} onClick={() => step(1)} />
        <Slider
          aria-label="Pattern shown"
          min={1}
          max={patterns.length}
          value={number}
          text={`${number} of ${patterns.length}`}
          disabled={single}
          onChange={(shown) => form.setParam("realisation", shown)}
        />
        {preview.loading && <Spinner label="Simulating" />}
      </div>
      <p className="simulation-key" role="status" aria-label="On the map">
        <span aria-hidden style={{ color: COLOUR }}>
          ◆{" "}
        </span>
        {pattern
          ? counted(counts[number - 1] - kept, "simulated point")
          : "This pattern is too far down the list to preview"}
        {kept > 0 && ` and ${kept} kept`}
        {!Number.isNaN(observed) && `, beside the ${counted(observed, "real one")} of “${deposits}”`}
      </p>
      {chart && <Figure chart={chart} height={170} />}
      <Sentences sentences={sentences} stale={preview.loading} />
    </>
  );
}
