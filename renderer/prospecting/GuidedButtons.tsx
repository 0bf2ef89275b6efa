import { Crosshair, Gauge, Trophy } from "lucide-react";
import { revealItem } from "../layers/tree-actions";
import { showResult } from "../operations/actions";
import type { ResultExtensionProps } from "../results/extensions";
import { useItems } from "../state/project";
import { Button } from "../ui/Button";

const LINKS = [
  { field: "targets", label: "Targets", icon: Crosshair },
  { field: "uncertainty", label: "Uncertainty", icon: Gauge },
  { field: "leaderboard", label: "Leaderboard", icon: Trophy },
];

/** Leads from a guided study to the steps that it made. */
export default function GuidedButtons({ result }: ResultExtensionProps) {
  const items = useItems();
  return LINKS.map(({ field, label, icon }) => {
    const id = items.find(({ name }) => name === result.fields[field])?.id;
    const show = (shown: string) => {
      revealItem(shown);
      showResult(shown);
    };
    return (
      id && (
        <Button key={field} icon={icon} onClick={() => show(id)}>
          {label}
        </Button>
      )
    );
  });
}
