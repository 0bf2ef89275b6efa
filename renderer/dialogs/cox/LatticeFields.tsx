import { useMemo, useState } from "react";
import { formatNumber } from "../../../core/presentation/format";
import { useMapOverlay } from "../../map/requests";
import { parameterOf, type StepForm } from "../../operations/use-step-form";
import { unitText } from "../../state/project";
import { Field } from "../../ui/Field";
import { Checkbox, NumberInput } from "../../ui/inputs";
import { changed, type Plan } from "./parts";

/** The size of the cells, which are drawn on the map as it is typed. */
export function LatticeFields({ form, plan, sentence }: { form: StepForm; plan?: Plan; sentence?: string }) {
  const [shown, setShown] = useState(true);
  useMapOverlay(
    useMemo(() => (shown && plan ? { type: "lattice", box: plan.box, cells: plan.grid } : null), [shown, plan]),
  );
  const problem = form.problems.find((one) => parameterOf(one) === "cellSize");
  return (
    <Field label="Cell size" unit={unitText("length")} help={sentence} error={problem?.message}>
      {(control) => (
        <div className="row cox-lattice">
          <NumberInput
            {...control}
            min={Number.MIN_VALUE}
            placeholder={plan && formatNumber(plan.cell[0], 3)}
            value={form.params.cellSize as number | undefined}
            onChange={(cellSize) => form.setParams(changed(form.params, { cellSize, grid: undefined }))}
          />
          <Checkbox label="Show the cells on the map" value={shown} onChange={setShown} />
        </div>
      )}
    </Field>
  );
}
