import { useStepPreview } from "../operations/hooks";
import { PresentationView } from "../results/PresentationView";
import { Section } from "../ui/Field";
import { Notice, Spinner } from "../ui/Notice";

/** Why a model rates a place on the map as it does. */
export function Explanation({ model, x, y }: { model: string; x: number; y: number }) {
  const { value, problem } = useStepPreview("explain", { model, location: [x, y], projected: true });
  if (problem?.code === "outside-study-area") return null;
  return (
    <Section title="Why here">
      {problem && <Notice level="error">{problem.message}</Notice>}
      {value ? (
        <div className="stack">
          <PresentationView presentation={value.presentation} warnings={value.warnings} />
        </div>
      ) : (
        !problem && <Spinner />
      )}
    </Section>
  );
}
