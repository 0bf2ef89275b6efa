import { Repeat } from "lucide-react";
import { openOperation } from "../../operations/actions";
import type { ResultExtensionProps } from "../../results/extensions";
import { Button } from "../../ui/Button";

export default function BootstrapButton({ step }: ResultExtensionProps) {
  return (
    <Button icon={Repeat} onClick={() => openOperation("bootstrap", { model: step.name })}>
      Bootstrap…
    </Button>
  );
}
