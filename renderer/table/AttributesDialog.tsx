import { Plus, X } from "lucide-react";
import { useState } from "react";
import type { LayerItem } from "../../core/api/project-state";
import { counted } from "../../core/presentation/format";
import { loadDrawing, saveDrawing, type DrawnFeature } from "../layers/drawings";
import type { Selection } from "../state/selection";
import { Button, IconButton } from "../ui/Button";
import { FormDialog } from "../ui/Dialog";
import { openDialog } from "../ui/dialogs";
import { TextInput } from "../ui/inputs";
import { editedRows, type FieldEdit } from "./attribute-edits";

interface AttributesDialogProps {
  readonly layer: LayerItem;
  readonly features: readonly DrawnFeature[];
  readonly selection: Selection;
  readonly onClose: () => void;
}

function AttributesDialog({ layer, features, selection: { mask, count }, onClose }: AttributesDialogProps) {
  const [edits, setEdits] = useState<readonly FieldEdit[]>(layer.info.fields.map(({ name }) => ({ from: name, name })));
  const rows = features.map(({ properties }) => properties);
  const save = () => {
    const edited = editedRows(rows, mask, edits);
    return saveDrawing(
      layer,
      features.map(({ geometry }, row) => ({ geometry, properties: edited[row] })),
    );
  };
  const fieldRow = (edit: FieldEdit, index: number) => {
    const { from, name, text } = edit;
    const values = new Set(from === undefined ? [] : rows.filter((_, row) => mask[row]).map((row) => row[from]));
    const shared = values.size === 1 ? String([...values][0] ?? "") : "";
    const change = (next: Partial<FieldEdit>) => setEdits(edits.with(index, { ...edit, ...next }));
    return (
      <div key={index} className="row">
        <TextInput
          aria-label={`Name of field ${index + 1}`}
          placeholder="Name"
          autoFocus={from === undefined}
          value={name}
          onChange={(next) => change({ name: next })}
        />
        <TextInput
          aria-label={`Value of ${name}`}
          placeholder={values.size > 1 && text === undefined ? "Several values" : "No value"}
          data-autofocus={index === layer.info.fields.length - 1 || undefined}
          value={text ?? shared}
          onChange={(next) => change({ text: next })}
        />
        <IconButton icon={X} label={`Remove the field ${name}`} onClick={() => setEdits(edits.toSpliced(index, 1))} />
      </div>
    );
  };
  return (
    <FormDialog
      title={`Attributes in ${layer.title}`}
      topic="window#tables"
      submitLabel="Apply"
      onSubmit={save}
      onClose={onClose}
    >
      <p className="faint">
        Values are set for the {counted(count, "selected feature")}. Fields belong to the whole layer.
      </p>
      <div className="stack tight">{edits.map(fieldRow)}</div>
      <div className="row">
        <Button icon={Plus} onClick={() => setEdits([...edits, { name: "" }])}>
          Add a field
        </Button>
      </div>
    </FormDialog>
  );
}

/** Edits the values of a drawn layer's selected features, and its fields, as one undo step. */
export async function editAttributes(layer: LayerItem, selection: Selection): Promise<void> {
  const features = await loadDrawing(layer);
  await openDialog((close) => <AttributesDialog {...{ layer, features, selection }} onClose={close} />);
}
