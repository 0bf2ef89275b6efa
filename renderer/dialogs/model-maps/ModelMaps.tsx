import { Layers } from "lucide-react";
import { useMemo } from "react";
import type { StepItem } from "../../../core/api/project-state";
import type { SmallMaps } from "../../../core/operations/models/small-maps";
import { colourScale } from "../../../core/presentation/colour-scale";
import { mapModel } from "../../operations/actions";
import { useStepPreview } from "../../operations/hooks";
import type { ResultExtensionProps } from "../../results/extensions";
import { showLayer } from "../../results/show-layer";
import { LegendView } from "../../styling/LegendView";
import { IconButton } from "../../ui/Button";
import { Section } from "../../ui/Field";
import { Notice, Spinner } from "../../ui/Notice";
import { isPenalised } from "../model/penalised";
import { SmallMap } from "./SmallMap";
import { useModelPoints } from "./use-points";

const TYPES = ["intensity", "se", "lo", "hi"];

const addLayer = (model: StepItem, type: string) =>
  type === "intensity" ? mapModel(model) : showLayer("predict", { model: model.name, type });

/** A model's intensity and its uncertainty, on one colour scale. */
export default function ModelMaps({ step, result }: ResultExtensionProps) {
  const types = isPenalised(result) ? TYPES.slice(0, 1) : TYPES;
  const { value, problem, loading } = useStepPreview("modelMaps", { model: step.name, types });
  const maps = value?.fields as SmallMaps | undefined;
  const points = useModelPoints(step.name);
  // The upper limit can be huge where the model knows nothing, so the intensity alone sets the scale.
  const scale = useMemo(() => maps && colourScale([maps.maps[0].values], maps.unit), [maps]);
  return (
    <Section title="Maps">
      {loading && <Spinner />}
      {problem && <Notice level="error">{problem.message}</Notice>}
      {maps && scale && (
        <div className="stack tight">
          <div className="small-maps">
            {maps.maps.map(({ title }, index) => {
              const caption = (
                <>
                  <span className="clip">{title}</span>
                  <IconButton
                    icon={Layers}
                    label={`Add as a layer: ${title}`}
                    onClick={() => addLayer(step, TYPES[index])}
                  />
                </>
              );
              return (
                <SmallMap key={title} {...{ maps, index, scale, caption }} points={index === 0 ? points : undefined} />
              );
            })}
          </div>
          <LegendView legend={scale.legend} />
        </div>
      )}
    </Section>
  );
}
