import { RotateCcw } from "lucide-react";
import type { GeometryKind } from "../../core/geometry/geometry";
import type { Legend } from "../../core/presentation/legend";
import { drawnAs, geometryKindOf, type Item } from "../state/project";
import { useActiveItem } from "../state/workbench";
import { IconButton } from "../ui/Button";
import { Section } from "../ui/Field";
import { Empty, Notice } from "../ui/Notice";
import { CategoryRows, ChoiceRow, ColourRow, FieldRow, RampRows, SliderRow, SwitchRow, type Styled } from "./controls";
import { LegendView } from "./LegendView";
import { resetStyle, useStyle } from "./style";
import { useLegend } from "./symbols";

type FormProps = Styled & { readonly legend: Legend | undefined };

const SYMBOLS = { single: "Single symbol", categorised: "Categorised", graduated: "Graduated" };
const SHAPES = { circle: "Circle", square: "Square", triangle: "Triangle", diamond: "Diamond" };
const RENDERINGS = { continuous: "Continuous ramp", classes: "Classes", hillshade: "Hillshade" };
const SIZE_LABELS = { points: "Size", lines: "Width", polygons: "Outline width" };

function FeatureForm({ kind, ...props }: FormProps & { kind: GeometryKind }) {
  const { style } = props;
  const [least, most] = kind === "points" ? [1, 40] : [kind === "lines" ? 0.5 : 0, 10];
  return (
    <>
      <Section title="Colour">
        <ChoiceRow {...props} label="Symbols" property="symbols" labels={SYMBOLS} />
        {style.symbols === "single" ? (
          <ColourRow {...props} label="Colour" property="colour" />
        ) : (
          <FieldRow {...props} label="Field" property="field" numeric={style.symbols === "graduated"} />
        )}
        {style.symbols === "categorised" && <CategoryRows {...props} />}
        {style.symbols === "graduated" && (
          <>
            <SliderRow {...props} label="Classes" property="classes" range={[2, 12, 1]} />
            <RampRows {...props} />
          </>
        )}
      </Section>
      <Section title="Symbol">
        {kind === "points" && <ChoiceRow {...props} label="Shape" property="shape" labels={SHAPES} />}
        {kind !== "lines" && <SwitchRow {...props} label="Filled" property="filled" />}
        {kind !== "lines" && <ColourRow {...props} label="Outline" property="outline" />}
        {kind !== "polygons" && <FieldRow {...props} label={`${SIZE_LABELS[kind]} by`} property="sizeField" numeric />}
        {style.sizeField === null || kind === "polygons" ? (
          <SliderRow {...props} label={SIZE_LABELS[kind]} property="size" range={[least, most, 0.5]} unit=" px" />
        ) : (
          <SliderRow {...props} label="Largest" property="maxSize" range={[2, most, 0.5]} unit=" px" />
        )}
      </Section>
      <Section title="Labels">
        <FieldRow {...props} label="Label with" property="labelField" />
        {style.labelField !== null && (
          <SliderRow {...props} label="Text size" property="labelSize" range={[8, 24, 1]} unit=" px" />
        )}
      </Section>
    </>
  );
}

function SurfaceForm(props: FormProps) {
  const { item, style } = props;
  if (item.info?.scale?.type !== "number") {
    return (
      <Section title="Categories">
        <CategoryRows {...props} />
      </Section>
    );
  }
  const grey = style.rendering === "hillshade";
  return (
    <>
      <Section title="Colour">
        <ChoiceRow {...props} label="Draw as" property="rendering" labels={RENDERINGS} />
        {style.rendering === "classes" && (
          <SliderRow {...props} label="Classes" property="classes" range={[2, 12, 1]} />
        )}
        {!grey && <RampRows {...props} />}
      </Section>
      <Section title="Relief">
        {!grey && <SwitchRow {...props} label="Blend in a hillshade" property="relief" />}
        {(grey || style.relief) && (
          <>
            <SliderRow {...props} label="Sun azimuth" property="azimuth" range={[0, 360, 5]} unit="°" />
            <SliderRow {...props} label="Sun altitude" property="altitude" range={[5, 90, 5]} unit="°" />
            <SliderRow {...props} label="Exaggeration" property="exaggeration" range={[0.1, 5, 0.1]} unit=" ×" />
          </>
        )}
      </Section>
    </>
  );
}

function StyleForm({ item }: { item: Item }) {
  const style = useStyle(item);
  const { latest: legend, problem } = useLegend(item, style);
  const kind = geometryKindOf(item);
  const props = { item, style, legend };
  return (
    <div className="panel">
      <div className="panel-bar">
        <strong className="clip">{item.title}</strong>
        <span className="spacer" />
        <IconButton icon={RotateCcw} label="Reset the style" onClick={() => resetStyle(item)} />
      </div>
      <div className="panel-body padded">
        {problem && <Notice level="error">{problem.message}</Notice>}
        <SliderRow {...props} label="Opacity" property="opacity" range={[0, 1, 0.05]} factor={100} unit=" %" />
        {kind ? <FeatureForm {...props} kind={kind} /> : <SurfaceForm {...props} />}
        {legend && (legend.ramp || legend.entries.some(({ isCategory }) => !isCategory)) && (
          <Section title="Legend">
            <LegendView legend={legend} />
          </Section>
        )}
      </div>
    </div>
  );
}

export function StylingPanel() {
  const item = useActiveItem();
  if (item && drawnAs(item)) return <StyleForm key={item.id} item={item} />;
  return <Empty title="No layer is chosen">Click a layer in the Layers panel to change how it is drawn.</Empty>;
}
