import { Crosshair, Trophy } from "lucide-react";
import { openOperation, runStep } from "../operations/actions";
import type { ResultExtensionProps } from "../results/extensions";
import { hasRole } from "../state/project";
import { Button } from "../ui/Button";
import { openMenu } from "../ui/Menu";
import { modelMappedBy } from "./made-steps";

/** What comes after a model or its map. */
export default function JudgeButtons({ step }: ResultExtensionProps) {
  const model = hasRole(step, "model") ? step.name : modelMappedBy(step);
  if (!model || step.op === "prospect") return null;
  // A fuzzy overlay has no points of its own, so its dialog must ask for them.
  const roc = () =>
    (step.info?.model === "fuzzy" || step.op === "predict" ? openOperation : runStep)("roc", { input: model });
  const choices = [
    { label: "ROC and capture curves", run: roc },
    { label: "Cross-validate this model…", run: () => openOperation("crossValidate", { models: [model] }) },
    { label: "Leaderboard of all models…", run: () => openOperation("crossValidate") },
  ];
  return (
    <>
      <Button icon={Trophy} aria-haspopup="menu" onClick={(event) => openMenu("Judge", choices, event.currentTarget)}>
        Judge
      </Button>
      <Button icon={Crosshair} onClick={() => openOperation("targets", { input: model })}>
        Targets…
      </Button>
    </>
  );
}
