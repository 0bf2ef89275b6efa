import { Pentagon, SquareDashed } from "lucide-react";
import { useState } from "react";
import { UserError } from "../../core/errors";
import { hasArea, type Box } from "../../core/geometry/box";
import { visibleBox } from "../map/camera";
import { layersExtent } from "../map/extents";
import { currentProject } from "../state/project";
import { Button } from "../ui/Button";
import { FormDialog } from "../ui/Dialog";
import { openDialog } from "../ui/dialogs";
import { Field } from "../ui/Field";
import { NumberInput, Select } from "../ui/inputs";
import { canBeStudyArea, changeSettings, drawStudyBox, drawStudyPolygon, studyAreaLabel } from "./layer-actions";

const EXTENT = Symbol("extent");
const SIDES = ["West", "South", "East", "North"];

type Sides = readonly (number | undefined)[];

/** Rounded outwards, to about a ten-thousandth of its size. */
function tidy(box: Box | null): Sides {
  if (!box || !hasArea(box)) return SIDES.map(() => undefined);
  const step = 10 ** Math.floor(Math.log10(box[2] - box[0]) - 3);
  return box.map((side, i) => Number(((i < 2 ? Math.floor : Math.ceil)(side / step) * step).toPrecision(12)));
}

function StudyAreaDialog({ onClose }: { onClose: () => void }) {
  const project = currentProject();
  const current = project?.settings.studyArea;
  const inDegrees = Boolean(project?.frame.typedCrs);
  const layers = project?.layers.filter(canBeStudyArea) ?? [];
  const [from, setFrom] = useState<string | symbol | null>(
    Array.isArray(current) || layers.length === 0 ? EXTENT : (current ?? null),
  );
  const [sides, setSides] = useState<Sides>(Array.isArray(current) ? current : tidy(inDegrees ? null : layersExtent()));
  const choices = [
    ...layers.map((layer) => ({
      value: layer.name,
      label: studyAreaLabel(layer),
    })),
    { value: EXTENT, label: "An extent" },
  ];

  const submit = () => {
    if (typeof from === "string") return changeSettings({ studyArea: from });
    const [west = NaN, south = NaN, east = NaN, north = NaN] = sides;
    if (hasArea([west, south, east, north])) return changeSettings({ studyArea: [west, south, east, north] });
    throw new UserError("bad-box", "Give all four sides, with west less than east and south less than north.");
  };
  const instead = (draw: () => Promise<void>) => () => {
    onClose();
    return draw();
  };

  return (
    <FormDialog
      title="Study area"
      topic="window#the-study-area"
      submitLabel="Set study area"
      canSubmit={from !== null}
      onSubmit={submit}
      onClose={onClose}
    >
      <p className="operation-help">
        The ground that was searched for deposits. Models count barren ground inside it as evidence, and ignore all
        outside.
      </p>
      <Field label="Take it from">
        {(control) => <Select {...control} value={from} choices={choices} onChange={setFrom} />}
      </Field>
      {from === EXTENT && (
        <div className="tuple box">
          {SIDES.map((side, index) => (
            <Field key={side} label={side} unit={inDegrees ? "degrees" : undefined}>
              {(control) => (
                <NumberInput
                  {...control}
                  value={sides[index]}
                  onChange={(value) => setSides(sides.with(index, value))}
                />
              )}
            </Field>
          ))}
          {!inDegrees && <Button onClick={() => setSides(tidy(layersExtent()))}>Extent of all layers</Button>}
          {!inDegrees && <Button onClick={() => setSides(tidy(visibleBox()))}>Extent of the map view</Button>}
        </div>
      )}
      <div className="row">
        <span className="faint">Or draw it:</span>
        <Button icon={SquareDashed} onClick={instead(drawStudyBox)}>
          Draw a box
        </Button>
        <Button icon={Pentagon} onClick={instead(drawStudyPolygon)}>
          Draw a polygon
        </Button>
      </div>
    </FormDialog>
  );
}

export function chooseStudyArea(): void {
  void openDialog((close) => <StudyAreaDialog onClose={close} />);
}
