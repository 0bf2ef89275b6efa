import { Blend } from "lucide-react";
import { openOperation } from "../../operations/actions";
import type { ResultExtensionProps } from "../../results/extensions";
import { call } from "../../state/api";
import { isStep, useItems } from "../../state/project";
import { Button } from "../../ui/Button";

interface Findings {
  /** Of `checkModel`. */
  readonly checks?: readonly { readonly status: string; readonly clustered?: boolean }[];
  /** Of `envelope`. */
  readonly obs?: ArrayLike<number>;
  readonly hi?: ArrayLike<number>;
}

function findsClustering({ checks, obs = [], hi = [] }: Findings): boolean {
  if (checks) return checks.some(({ status, clustered }) => clustered && status !== "passes");
  return Array.from(obs).some((value, i) => value > hi[i] * (1 + 1e-9));
}

/** Where a check of a Poisson model finds clustering, offers a Cox model of the same formula. */
export default function CoxOffer({ step, result }: ResultExtensionProps) {
  const checked = useItems().find(({ name }) => name === (step.params.model ?? step.params.simulate));
  if (!checked || !isStep(checked) || checked.info?.model !== "poisson" || !findsClustering(result.fields)) return null;
  const open = async () => {
    const { fields } = await call("steps.result", { id: checked.id });
    const [, quoted, plain, formula] = /^(?:`(.+?)`|(\S+)) (~.*)$/s.exec(String(fields.formula)) ?? [];
    openOperation("lgcp", formula ? { points: quoted ?? plain, formula } : {});
  };
  return (
    <Button primary icon={Blend} title="Its intervals allow for the clustering that was found" onClick={open}>
      Fit a Cox model…
    </Button>
  );
}
