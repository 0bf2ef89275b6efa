import { useState } from "react";
import type { LayerItem } from "../../core/api/project-state";
import type { SourcePreview } from "../../core/api/source-preview";
import { baseName } from "../../core/formats/file-names";
import { counted } from "../../core/presentation/format";
import type { Table } from "../../core/presentation/types";
import type { FileSource } from "../../core/project/recipe";
import { boxText } from "../layers/PropertiesDialog";
import { TableView } from "../results/TableView";
import { ensureProject } from "../shell/project-actions";
import { call } from "../state/api";
import { useAsync } from "../state/use-async";
import { FormDialog } from "../ui/Dialog";
import { openDialog } from "../ui/dialogs";
import { Section } from "../ui/Field";
import { Notice, Spinner, Warnings } from "../ui/Notice";
import { welcomeLayer } from "./add-layers";
import { ImportOptions } from "./ImportOptions";

function summaryOf({ format, kind, count, extent }: SourcePreview): string {
  const things = counted(count ?? 0, kind === "raster" ? "cell" : (kind?.slice(0, -1) ?? "feature"));
  return `${format}: ${things}${extent ? `, ${boxText(extent)}` : ""}.`;
}

function firstRows({ fields, rows, understood }: SourcePreview): Table {
  const role = (name: string) => (name === understood.x ? "X" : name === understood.y ? "Y" : undefined);
  const columns = fields.map(({ name, type }) => ({
    title: name,
    unit: role(name) ?? type,
    format: "coordinate" as const,
  }));
  return { title: "First rows", columns, rows };
}

function ImportDialog({ initial, layer, onClose }: { initial: FileSource; layer?: LayerItem; onClose: () => void }) {
  const [source, setSource] = useState(initial);
  const {
    value,
    latest,
    problem: failure,
    loading,
  } = useAsync(JSON.stringify(source), () => call("files.preview", { source }), 100);
  // An option that is refused outright must stay on show, to be corrected.
  const [preview, setPreview] = useState(latest);
  if (latest && latest !== preview) setPreview(latest);
  const problem = failure ?? preview?.problem;

  const submit = async () => {
    if (layer) return call("layers.setSource", { id: layer.id, source });
    await ensureProject();
    welcomeLayer((await call("layers.add", { source })).id);
  };

  return (
    <FormDialog
      title={layer ? `How ${layer.title} is read` : `Add ${baseName(source.path)}`}
      topic="formats#layer-options"
      width={760}
      submitLabel={layer ? "Apply" : "Add layer"}
      canSubmit={value?.problem === null}
      onSubmit={submit}
      onClose={onClose}
      footer={loading && <Spinner label="Reading the file" />}
    >
      {preview && <ImportOptions source={source} preview={preview} onChange={setSource} />}
      {problem ? (
        <Notice level="error">{problem.message}</Notice>
      ) : (
        preview && <Notice level="success">{summaryOf(preview)}</Notice>
      )}
      <Warnings warnings={preview?.warnings ?? []} />
      {preview && preview.fields.length > 0 && (
        <Section title="First rows, as understood">
          <div className="import-rows">
            <TableView key={preview.fields.length} table={firstRows(preview)} />
          </div>
        </Section>
      )}
    </FormDialog>
  );
}

/** Previews what was understood of a file, for the user to correct. With `layer`, changes how that layer is read. */
export async function importWithOptions(source: FileSource, layer?: LayerItem): Promise<void> {
  await openDialog((close) => <ImportDialog initial={source} layer={layer} onClose={close} />);
}
