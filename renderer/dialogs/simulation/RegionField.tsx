import { Pentagon, SquareDashed } from "lucide-react";
import { useMemo } from "react";
import type { Box } from "../../../core/geometry/box";
import { quoteName } from "../../../core/expression/syntax";
import { addPolygonLayer } from "../../layers/drawings";
import { setVisible } from "../../layers/tree-actions";
import { askForBox, askForPolygon, ringOf, useMapOverlay, type Overlay, type Ring } from "../../map/requests";
import { referenceChoices } from "../../operations/references";
import { itemById, useItems, useProject } from "../../state/project";
import { IconButton } from "../../ui/Button";
import { Field } from "../../ui/Field";
import { Select, type Choice } from "../../ui/inputs";

interface RegionFieldProps {
  readonly label: string;
  /** Of the name of the layer that a drawn polygon becomes. */
  readonly stem: string;
  readonly colour: string;
  /** A name or a box. */
  readonly value: unknown;
  readonly error?: string;
  readonly onChange: (region: string | Box | undefined) => void;
}

/** A region that is chosen among the layers or drawn, and is marked on the map. */
export function RegionField({ label, stem, colour, value, error, onChange }: RegionFieldProps) {
  // Where boxes are typed in degrees, a box of the map can only be kept as a shape.
  const typedInDegrees = Boolean(useProject()?.frame.typedCrs);
  const region = value as string | Box | undefined;
  const choices: Choice<string | Box | undefined>[] = [
    { value: undefined, label: "None" },
    ...(typeof region === "object" ? [{ value: region, label: "The drawn box" }] : []),
    ...referenceChoices({ accepts: ["region"] }, useItems()),
  ];
  useMapOverlay(
    useMemo((): Overlay | null => {
      if (typeof region === "string") return { type: "mask", expression: quoteName(region), colour };
      return region && !typedInDegrees ? { type: "outline", ring: ringOf(region), colour } : null;
    }, [region, colour, typedInDegrees]),
  );

  const addLayer = async (ring: Ring | null) => {
    if (!ring) return;
    const id = await addPolygonLayer(ring, { name: stem });
    setVisible(id, false);
    onChange(itemById(id)?.name);
  };
  const drawBox = async () => {
    const box = await askForBox(`Drag a box for “${label}”.`);
    if (box && typedInDegrees) await addLayer(ringOf(box));
    else if (box) onChange(box);
  };
  const drawPolygon = async () => addLayer(await askForPolygon(`Click round the polygon for “${label}”.`));

  return (
    <Field label={label} error={error}>
      {(control) => (
        <div className="row simulation-region">
          <Select {...control} value={region} choices={choices} onChange={onChange} />
          <IconButton icon={SquareDashed} label={`${label}: draw a box`} onClick={drawBox} />
          <IconButton icon={Pentagon} label={`${label}: draw a polygon`} onClick={drawPolygon} />
        </div>
      )}
    </Field>
  );
}
