import { useState } from "react";
import { ResultNameField, StepDialog } from "../operations/OperationDialog";
import { ParameterForm } from "../operations/ParameterForm";
import { useStepForm, type OperationDialogProps } from "../operations/use-step-form";
import { hasRole, isStep, isUsable, operationById, useItems, type Item } from "../state/project";
import { ItemList } from "./ItemList";

const kindOf = (item: Item) => (isStep(item) && operationById(item.op)?.title) || "";

export default function LeaderboardDialog(props: OperationDialogProps) {
  const models = useItems().filter((item) => isUsable(item) && hasRole(item, "model"));
  // A guided study's winner is listed anyway, and the study itself would run whole in every fold.
  const usual = models.filter((item) => isStep(item) && item.op !== "prospect").map(({ name }) => name);
  const [initial] = useState({ models: usual, ...props.initial });
  const form = useStepForm({ ...props, initial });
  const byPolygons = typeof form.params.folds === "string" && !("blockSize" in form.params);
  return (
    <StepDialog form={form} width={420}>
      <p className="operation-help">{props.operation.help}</p>
      <ItemList
        form={form}
        parameter="models"
        label="Models"
        items={models}
        noteOf={kindOf}
        empty="Fit a model first."
      />
      <ParameterForm form={form} except={byPolygons ? ["models", "blockSize"] : ["models"]} />
      <ResultNameField form={form} />
    </StepDialog>
  );
}
