import { ListOrdered, Stethoscope } from "lucide-react";
import { useState } from "react";
import type { StepItem } from "../../../core/api/project-state";
import { openOperation, rerunSteps, runStep, showResult } from "../../operations/actions";
import type { ResultExtensionProps } from "../../results/extensions";
import { currentProject } from "../../state/project";
import { Button } from "../../ui/Button";
import { isPenalised } from "./penalised";

/** Shows a model's diagnostics, running them unless the project has them already. */
async function check(model: StepItem): Promise<void> {
  const known = currentProject()?.steps.find(({ op, params }) => op === "checkModel" && params.model === model.name);
  if (known?.stale) await rerunSteps([known.id]);
  showResult((known ?? (await runStep("checkModel", { model: model.name }))).id);
}

/** What to do next with a Poisson model. */
export default function ModelActions({ step, result }: ResultExtensionProps) {
  const [checking, setChecking] = useState(false);
  const start = () => {
    setChecking(true);
    return check(step).finally(() => setChecking(false));
  };
  return (
    <>
      <Button icon={Stethoscope} disabled={checking} onClick={start}>
        Check this model
      </Button>
      {!isPenalised(result) && (
        <Button icon={ListOrdered} onClick={() => openOperation("rankModels", { model: step.name })}>
          Select terms…
        </Button>
      )}
    </>
  );
}
