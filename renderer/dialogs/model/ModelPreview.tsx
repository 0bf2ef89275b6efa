import { useState } from "react";
import type { Presentation } from "../../../core/presentation/types";
import { useStepPreview } from "../../operations/hooks";
import type { Params } from "../../operations/schema";
import { Section } from "../../ui/Field";
import { Checkbox } from "../../ui/inputs";
import { Notice, Spinner, Warnings } from "../../ui/Notice";
import { Sentences } from "../../ui/Sentences";

/** A fit that takes longer than this is not repeated at every change, unless the user asks. */
const QUICK_SECONDS = 3;

const findingsAndFit = ({ summary, technical = [] }: Presentation) =>
  summary.filter((sentence) => !technical.includes(sentence, 1));

/** What the model would say, fitted as the formula changes. */
export function ModelPreview({ op, params }: { op: string; params: Params | null }) {
  const [choice, setChoice] = useState<boolean>();
  const [slow, setSlow] = useState(false);
  const live = choice ?? !slow;
  const { value, latest, problem, loading } = useStepPreview(op, live ? params : null);
  if (value && value.seconds > QUICK_SECONDS && !slow) setSlow(true);
  const actions = (
    <span className="row">
      {loading && <Spinner label="Fitting" />}
      <Checkbox label="Fit as I type" value={live} onChange={setChoice} />
    </span>
  );
  return (
    <Section title="Preview" actions={actions}>
      <div className={value ? "stack tight model-preview" : "stack tight model-preview waiting"}>
        {problem && <Notice level="error">{problem.message}</Notice>}
        {latest && <Sentences sentences={findingsAndFit(latest.presentation)} />}
        {latest && <Warnings warnings={latest.warnings} />}
        {!live && slow && <p>This model takes a while to fit, so the preview is off.</p>}
      </div>
    </Section>
  );
}
