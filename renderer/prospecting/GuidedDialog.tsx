import { useState } from "react";
import { canBeStudyArea, changeSettings, studyAreaLabel } from "../layers/layer-actions";
import { chooseStudyArea } from "../layers/StudyAreaDialog";
import { ResultNameField, StepDialog } from "../operations/OperationDialog";
import { ParameterForm } from "../operations/ParameterForm";
import { isEvidence } from "../operations/references";
import type { Params } from "../operations/schema";
import { useStepForm, type OperationDialogProps, type StepForm } from "../operations/use-step-form";
import { attempt } from "../state/messages";
import {
  currentProject,
  drawnAs,
  hasRole,
  isLayer,
  isStep,
  isUsable,
  useItems,
  useProject,
  type Item,
} from "../state/project";
import { Field } from "../ui/Field";
import { Select } from "../ui/inputs";
import { ItemList, namesIn } from "./ItemList";
import { makerOf } from "./made-steps";

const OTHER = Symbol("other");
/** Their layers are conclusions, not evidence. */
const VERDICTS = ["predict", "targets", "crossValidate"];

function treatmentOf(item: Item): string {
  const kind = drawnAs(item);
  if (kind === "points" || kind === "lines") return "distance to the nearest";
  if (kind === "polygons") return "inside and distance, or units";
  return { number: "values", boolean: "true or false", category: "classes" }[item.info?.scale?.type ?? "number"];
}

/** Every layer but the study area. Points are left for the user to tick, as they are often other lists of deposits. */
function withUsualEvidence(initial: Params): Params {
  const { layers = [] } = currentProject() ?? {};
  const isUsual = (layer: Item) => isEvidence(layer) && !hasRole(layer, "points");
  return { evidence: layers.filter(isUsual).map(({ name }) => name), ...initial };
}

function StudyAreaField({ form }: { form: StepForm }) {
  const project = useProject();
  const current = project?.settings.studyArea;
  const layers = project?.layers.filter(canBeStudyArea) ?? [];
  const choices = [
    ...layers.map((layer) => ({
      value: layer as Item | symbol,
      label: studyAreaLabel(layer),
    })),
    { value: OTHER, label: "An extent or a drawing…" },
  ];
  const choose = (choice: Item | symbol | string | null) => {
    if (choice === null || typeof choice !== "object") return chooseStudyArea();
    const others = namesIn(form, "evidence").filter((name) => name !== choice.name);
    if (hasRole(choice, "polygons")) form.setParam("evidence", others);
    void attempt(() => changeSettings({ studyArea: choice.name }));
  };
  const value = Array.isArray(current) ? "An extent" : (layers.find(({ name }) => name === current) ?? current ?? null);
  return (
    <Field label="Study area" help="The ground that was searched. It is set for the whole project.">
      {(control) => <Select {...control} value={value} choices={choices} onChange={choose} />}
    </Field>
  );
}

export default function GuidedDialog(props: OperationDialogProps) {
  const [initial] = useState(() => withUsualEvidence(props.initial));
  const form = useStepForm({ ...props, initial });
  const [items, studyArea] = [useItems(), useProject()?.settings.studyArea];
  const ticked = namesIn(form, "evidence");
  const isOffered = (item: Item) => {
    if (!isUsable(item) || !drawnAs(item)) return false;
    if (ticked.includes(item.name)) return true;
    if (item.name === form.params.points || (item.name === studyArea && hasRole(item, "polygons"))) return false;
    return isLayer(item) || (isStep(item) && !VERDICTS.includes(item.op) && !makerOf(item, items));
  };
  // The study area's own field asks for it, so its lack is no error until Run is pressed.
  const [pressed, setPressed] = useState(false);
  const shown: StepForm = {
    ...form,
    problems: form.problems.filter(({ code }) => pressed || code !== "no-study-area"),
    run(options) {
      setPressed(true);
      return form.run(options);
    },
  };
  return (
    <StepDialog form={shown} width={420}>
      <p className="operation-help">{props.operation.help}</p>
      <ParameterForm form={form} only={["points"]} />
      <StudyAreaField form={form} />
      <ItemList
        form={form}
        parameter="evidence"
        label="Evidence"
        items={items.filter(isOffered)}
        noteOf={treatmentOf}
        empty="Add faults, geology or grids to the project first."
      />
      <ParameterForm form={form} except={["points", "evidence"]} />
      <ResultNameField form={form} />
    </StepDialog>
  );
}
