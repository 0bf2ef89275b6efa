import { Dices } from "lucide-react";
import { openOperation } from "../../operations/actions";
import type { ResultExtensionProps } from "../../results/extensions";
import { Button } from "../../ui/Button";

/** Opens the Simulation dialog from a model's result. */
export default function SimulateButton({ step }: ResultExtensionProps) {
  if (step.info?.ranksOnly) return null;
  return (
    <Button icon={Dices} onClick={() => openOperation("simulate", { model: step.name })}>
      Simulate
    </Button>
  );
}
