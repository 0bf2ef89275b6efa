import { Columns2 } from "lucide-react";
import { editStep } from "../../operations/actions";
import type { ResultExtensionProps } from "../../results/extensions";
import { Button } from "../../ui/Button";

/** Opens a finished comparison in the Model selection dialog. */
export default function CandidatesButton({ step }: ResultExtensionProps) {
  return (
    <Button icon={Columns2} onClick={() => editStep(step)}>
      Candidates…
    </Button>
  );
}
