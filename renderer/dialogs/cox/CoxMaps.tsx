import { Layers } from "lucide-react";
import { formatNumber } from "../../../core/presentation/format";
import { openOperation } from "../../operations/actions";
import type { Params } from "../../operations/schema";
import type { ResultExtensionProps } from "../../results/extensions";
import { showLayer } from "../../results/show-layer";
import { Button } from "../../ui/Button";
import { openMenu, type MenuItem } from "../../ui/Menu";
import { effectsOf, responsesOf } from "./parts";

/** Every layer that a Cox model can give. */
export default function CoxMaps({ step: { name: model, params }, result: { fields } }: ResultExtensionProps) {
  const map = (label: string, request: Params) => ({ label, run: () => showLayer("predict", { model, ...request }) });
  const average = Number((Number(fields.count) / Number(fields.area)).toPrecision(2));
  const effects = Object.entries(effectsOf(params)).flatMap(([effect, { type }]) => [
    map(`Effect of ${effect}`, { type: "effect", effect }),
    map(`Uncertainty of ${effect}`, { type: "effectSe", effect }),
    ...(type === "nearest" || type === "rw1" ? [map(`Covariate of ${effect}`, { type: "covariate", effect })] : []),
  ]);
  const marks = Object.keys(responsesOf(params)).map((response) => ({
    label: `Each point's effect on ${response}`,
    run: () => showLayer("markEffects", { model, response }),
  }));
  const items: MenuItem[] = [
    map("Uncertainty of the intensity (sd)", { type: "se" }),
    map("Lower 95 % limit", { type: "lo" }),
    map("Upper 95 % limit", { type: "hi" }),
    map(`Chance of more than the average, ${formatNumber(average)}`, { type: "exceedance", threshold: average }),
    {
      label: "Chance of more than…",
      run: () => openOperation("predict", { model, type: "exceedance", threshold: average }),
    },
    { label: "Count in a region…", run: () => openOperation("predict", { model, type: "count" }) },
    ...[effects, marks].flatMap((group): MenuItem[] => (group.length > 0 ? ["separator", ...group] : [])),
  ];
  return (
    <Button icon={Layers} aria-haspopup="menu" onClick={(event) => openMenu("More maps", items, event.currentTarget)}>
      More maps
    </Button>
  );
}
