import { Layers } from "lucide-react";
import { hideOtherSurfaces } from "../../layers/tree-actions";
import { showResult } from "../../operations/actions";
import type { ResultExtensionProps } from "../../results/extensions";
import { showLayer } from "../../results/show-layer";
import { Button } from "../../ui/Button";
import { openMenu, type MenuItem } from "../../ui/Menu";

const INTERCEPT = "(Intercept)";

/** The maps of a local model's coefficients. The intercept comes last, and has no t-value: its sign tells nothing. */
export default function LocalMaps({ step: { id, name: model }, result: { fields } }: ResultExtensionProps) {
  const names = (fields.names as string[]).toSorted((a, b) => Number(a === INTERCEPT) - Number(b === INTERCEPT));
  const items = names.flatMap((coefficient, i): MenuItem[] => {
    const map = (label: string, type: string) => ({
      label: `${coefficient}: ${label}`,
      async run() {
        hideOtherSurfaces(await showLayer("predict", { model, type, coefficient }));
        // The next map is chosen from here too.
        showResult(id);
      },
    });
    return [
      ...(i > 0 ? ["separator" as const] : []),
      map("estimate", "coefficient"),
      ...(coefficient === INTERCEPT ? [] : [map("t-value", "coefficientT")]),
      map("standard error", "coefficientSe"),
    ];
  });
  const title = "Coefficient maps";
  return (
    <Button icon={Layers} aria-haspopup="menu" onClick={(event) => openMenu(title, items, event.currentTarget)}>
      {title}
    </Button>
  );
}
