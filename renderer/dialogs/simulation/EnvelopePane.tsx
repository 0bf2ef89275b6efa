import { ChartSpline } from "lucide-react";
import { useState } from "react";
import { toProblem } from "../../../core/errors";
import { Figure } from "../../charts/Figure";
import { runStep } from "../../operations/actions";
import { useStepResult } from "../../operations/hooks";
import type { StepForm } from "../../operations/use-step-form";
import { JobProgress } from "../../shell/Jobs";
import { isActiveJob, isStep, useItems, useSession } from "../../state/project";
import { Button } from "../../ui/Button";
import { Field } from "../../ui/Field";
import { Select } from "../../ui/inputs";
import { Notice, Warnings } from "../../ui/Notice";
import { Sentences } from "../../ui/Sentences";
import { depositsOf, sourceOf } from "./settings";

const FUNCTIONS = [
  { value: "L", label: "L function" },
  { value: "K", label: "K function" },
  { value: "pcf", label: "Pair correlation" },
];

/** Each has a significance level of 5 %. */
const BANDS = [
  { value: { global: true, nsim: 99, rank: 5 }, label: "Global (a test)" },
  { value: { global: false, nsim: 199, rank: 5 }, label: "Pointwise" },
];

/** An envelope can take a while, so it runs as a step of its own, with progress and cancel. Each run replaces the last. */
export function EnvelopePane({ form }: { form: StepForm }) {
  const [fun, setFun] = useState("L");
  const [band, setBand] = useState(BANDS[0].value);
  const [made, setMade] = useState<{ id: string; key: string } | null>(null);
  const [run, setRun] = useState<{ busy: boolean; error?: string }>({ busy: false });
  const step = useItems()
    .filter(isStep)
    .find(({ id }) => id === made?.id);
  const result = useStepResult(step).value;
  const job = useSession((session) => session.jobs.findLast(isActiveJob));

  const { n, seed = 1, keep, region } = form.params;
  const [points, simulate] = [depositsOf(form.params), sourceOf(form.params)];
  const params = { points, simulate, fun, ...band, fixCount: n !== undefined, seed };
  const key = JSON.stringify(params);
  const compute = async () => {
    setRun({ busy: true });
    try {
      const { id } = await runStep("envelope", params, { quiet: true, replaces: step?.id });
      setMade({ id, key });
      setRun({ busy: false });
    } catch (error) {
      const { code, message } = toProblem(error);
      setRun({ busy: false, error: code === "cancelled" ? undefined : message });
    }
  };

  const current = made?.key === key && !step?.stale ? result : undefined;
  return (
    <>
      <div className="simulation-envelope">
        <Field label="Function">
          {(control) => <Select {...control} value={fun} choices={FUNCTIONS} onChange={setFun} />}
        </Field>
        <Field label="Band">
          {(control) => <Select {...control} value={band} choices={BANDS} onChange={setBand} />}
        </Field>
        <Button icon={ChartSpline} disabled={run.busy || !points || simulate === undefined} onClick={compute}>
          Compute
        </Button>
      </div>
      {run.busy && job && <JobProgress job={job} />}
      {run.error && <Notice level="error">{run.error}</Notice>}
      {(keep !== undefined || region !== undefined) && (
        <Notice level="info">The envelope is of whole patterns on all the ground: it keeps no points.</Notice>
      )}
      {current ? (
        <>
          {current.presentation.charts?.map((chart, index) => (
            <Figure key={index} chart={chart} height={220} />
          ))}
          <Sentences sentences={current.presentation.summary} />
          <Warnings warnings={current.warnings} />
        </>
      ) : (
        <p className="faint">
          {points
            ? `Shows whether “${points}” is more clustered, or more evenly spaced, than the simulated patterns. The result joins the project.`
            : "Add a layer of deposits to compare with the simulated patterns."}
        </p>
      )}
    </>
  );
}
