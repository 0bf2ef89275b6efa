import { Mountain } from "lucide-react";
import { lazy } from "react";
import type { ResultExtensionProps } from "../../results/extensions";
import { Button } from "../../ui/Button";
import { openDialog } from "../../ui/dialogs";

const TerrainDialog = lazy(() => import("./TerrainDialog"));

export default function TerrainButton({ step }: ResultExtensionProps) {
  const open = () => openDialog((close) => <TerrainDialog model={step.name} onClose={() => close()} />);
  return (
    <Button icon={Mountain} onClick={open}>
      3D view
    </Button>
  );
}
