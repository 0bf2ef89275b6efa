import type { Formula } from "../../../core/formula/formula";
import { loadStatistics } from "../../state/layer-data";
import { attempt } from "../../state/messages";
import { currentProject, itemByName } from "../../state/project";
import { Checkbox, NumberInput, Select } from "../../ui/inputs";
import { PLAIN, SHAPES, involves, shapeIn, withShape, withoutCovariate, type Shape } from "./term-editing";

export interface Evidence {
  readonly name: string;
  readonly numeric: boolean;
  readonly detail: string;
}

async function medianOf(name: string): Promise<number> {
  const item = itemByName(name);
  if (item) {
    const { quantiles } = await loadStatistics(item);
    return Number(quantiles[quantiles.length >> 1].toPrecision(3)) || 0;
  }
  const { studyBox = null, frame } = currentProject() ?? {};
  const axis = name === "x" ? 0 : 1;
  return studyBox && frame ? Number(((studyBox[axis] + studyBox[axis + 2]) / 2 / frame.unitLength).toPrecision(6)) : 0;
}

interface EvidenceRowProps {
  readonly evidence: Evidence;
  readonly formula: Formula;
  /** The shape that a number gets when it is ticked. */
  readonly usual?: Shape;
  readonly onChange: (formula: Formula) => void;
}

/** One covariate: whether the model uses it, and in what shape. */
export function EvidenceRow({ evidence: { name, numeric, detail }, formula, usual, onChange }: EvidenceRowProps) {
  const first = (numeric && usual) || PLAIN;
  const used = involves(formula, name);
  const found = used ? shapeIn(formula, name) : undefined;
  const choose = async (shape: Shape) => {
    const setting = shape.setting ? (shape.setting.usual ?? (await medianOf(name))) : 0;
    onChange(withShape(formula, name, shape, setting));
  };
  const choices = [
    ...(found ? [] : [{ value: undefined, label: "As typed", disabled: true }]),
    ...SHAPES.map((shape) => ({ value: shape, label: shape.title })),
  ];
  const setting = found?.shape.setting;

  return (
    <li className={used ? "evidence-row used" : "evidence-row"}>
      <Checkbox
        label={name}
        value={used}
        onChange={(wanted) => onChange(wanted ? withShape(formula, name, first, 0) : withoutCovariate(formula, name))}
      />
      {used && numeric ? (
        <Select<Shape | undefined>
          aria-label={`Shape of ${name}`}
          value={found?.shape}
          choices={choices}
          onChange={(shape) => shape && attempt(() => choose(shape))}
        />
      ) : (
        <span className="faint clip">{detail}</span>
      )}
      {found && setting && (
        <label className="row evidence-setting">
          <span className="faint">{setting.title}</span>
          <NumberInput
            key={found.shape.title}
            aria-label={`${name}: ${setting.title}`}
            value={found.setting}
            min={setting.whole?.[0]}
            max={setting.whole?.[1]}
            onChange={(value) => value !== undefined && onChange(withShape(formula, name, found.shape, value))}
          />
        </label>
      )}
    </li>
  );
}
