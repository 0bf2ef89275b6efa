import { Download } from "lucide-react";
import { useMemo, useRef, useState } from "react";
import { quoteName } from "../../../core/expression/syntax";
import { heightOf, widthOf } from "../../../core/geometry/box";
import type { SmallMaps } from "../../../core/operations/models/small-maps";
import { colourScale, type ColourScale } from "../../../core/presentation/colour-scale";
import { formatNumber } from "../../../core/presentation/format";
import { pngBytes, saveFile } from "../../files/save";
import { useStepPreview } from "../../operations/hooks";
import { call } from "../../state/api";
import { contentKey } from "../../state/layer-data";
import { hasRole, isUsable, useItems } from "../../state/project";
import { useAsync } from "../../state/use-async";
import { LegendView } from "../../styling/LegendView";
import { Button } from "../../ui/Button";
import { Dialog } from "../../ui/Dialog";
import { Field } from "../../ui/Field";
import { Checkbox, Select, Slider } from "../../ui/inputs";
import { Notice, Spinner } from "../../ui/Notice";
import type { Camera, Terrain } from "./paint-terrain";
import { TerrainCanvas } from "./TerrainCanvas";
import { useModelPoints } from "./use-points";
import "./model-maps.css";

const CELLS = 220;
const FIRST_CAMERA: Camera = { bearing: 325, tilt: 35, zoom: 1.1, relief: 0.15 };
const NO_PREDICTION = [190, 190, 190];
const SOUNDS_LIKE_TERRAIN = /elev|dem|dtm|srtm|topo|height|relief|terrain|altitude/i;

function terrainOf(maps: SmallMaps, levels: ArrayLike<number>, scale: ColourScale, points?: Float64Array) {
  const { box, width: columns, height: rows } = maps;
  const known = Float64Array.from(levels).filter(Number.isFinite).sort();
  const [low, high] = [known[0], known[known.length - 1]];
  const heights = Float32Array.from(levels, (level) =>
    Number.isFinite(level) ? (level - low) / (high - low || 1) : NaN,
  );
  const colours = new Uint8Array(3 * heights.length);
  maps.maps[0].values.forEach((value, i) =>
    colours.set(Number.isNaN(value) ? NO_PREDICTION : scale.colourOf(value), 3 * i),
  );
  const marks: number[] = [];
  for (let i = 0; points && i < points.length; i += 2) {
    const [across, down] = [(points[i] - box[0]) / widthOf(box), (box[3] - points[i + 1]) / heightOf(box)];
    if (across >= 0 && across < 1 && down >= 0 && down < 1) marks.push(across * columns - 0.5, down * rows - 0.5);
  }
  const terrain: Terrain = { columns, rows, heights, colours, marks: Float32Array.from(marks) };
  return { terrain, low, high };
}

/** A model's intensity draped over any numerical surface. */
export default function TerrainDialog({ model, onClose }: { model: string; onClose: () => void }) {
  const surfaces = useItems().filter(
    (item) => hasRole(item, "surface") && isUsable(item) && item.info?.scale?.type === "number",
  );
  const [name, setName] = useState(() => surfaces.find((item) => SOUNDS_LIKE_TERRAIN.test(item.name))?.name ?? null);
  const [camera, setCamera] = useState(FIRST_CAMERA);
  const [withPoints, setWithPoints] = useState(true);
  const canvas = useRef<HTMLCanvasElement>(null);

  const preview = useStepPreview("modelMaps", { model, types: ["intensity"], cells: CELLS });
  const maps = preview.value?.fields as SmallMaps | undefined;
  const surface = surfaces.find((item) => item.name === name);
  const tile = useAsync(maps && surface ? `${contentKey(surface)} ${maps.box}` : null, async () => {
    const { box, width, height } = maps as SmallMaps;
    return call("data.tile", { source: { expression: quoteName(name ?? "") }, box, width, height });
  });
  const levels = surface ? tile.value : maps?.maps[0].values;
  const points = useModelPoints(model);
  const scale = useMemo(() => maps && colourScale([maps.maps[0].values], maps.unit), [maps]);
  const scene = useMemo(
    () => maps && levels && scale && terrainOf(maps, levels, scale, withPoints ? points : undefined),
    [maps, levels, scale, withPoints, points],
  );

  const problem = preview.problem ?? tile.problem;
  const choices = [
    { value: null, label: "The intensity itself" },
    ...surfaces.map((item) => ({ value: item.name, label: item.title })),
  ];
  const span =
    scene?.low === undefined ? undefined : `From ${formatNumber(scene.low, 3)} to ${formatNumber(scene.high, 3)}.`;
  const save = () => saveFile(`${model} in 3D`, "png", () => pngBytes(canvas.current as HTMLCanvasElement));
  const footer = (
    <>
      <span className="faint">Drag, or use the arrow keys, to turn it. The wheel zooms.</span>
      <span className="spacer" />
      {!scene && !problem && <Spinner />}
      <Button icon={Download} disabled={!scene} onClick={save}>
        Save as PNG…
      </Button>
      <Button onClick={onClose}>Close</Button>
    </>
  );

  return (
    <Dialog
      title={`3D view: ${model}`}
      topic="poisson-models#in-the-window"
      width={1040}
      height={660}
      onClose={onClose}
      footer={footer}
    >
      <div className="terrain-layout">
        <div className="stack">
          <Field label="Terrain" help={span}>
            {(control) => <Select<string | null> {...control} value={name} choices={choices} onChange={setName} />}
          </Field>
          <Field label="Height of the relief" help="As a share of the ground's length.">
            {(control) => (
              <Slider
                {...control}
                min={0}
                max={0.5}
                step={0.01}
                value={camera.relief}
                text={`${Math.round(100 * camera.relief)} %`}
                onChange={(relief) => setCamera({ ...camera, relief })}
              />
            )}
          </Field>
          <Checkbox label="Show the points" value={withPoints} onChange={setWithPoints} />
          {scale && <LegendView legend={scale.legend} />}
          {problem && <Notice level="error">{problem.message}</Notice>}
          {scene && !span && <Notice level="warning">This terrain has no values in the study area.</Notice>}
        </div>
        <TerrainCanvas canvas={canvas} terrain={scene?.terrain} camera={camera} onCamera={setCamera} />
      </div>
    </Dialog>
  );
}
