import { Copy, ListChecks, ListFilter, Pencil, ScanSearch, SquareDashed } from "lucide-react";
import { useMemo, useState } from "react";
import { UserError } from "../../core/errors";
import { quoteName } from "../../core/expression/syntax";
import { counted, formatCell } from "../../core/presentation/format";
import { copyTable } from "../files/save";
import { zoomToSelection } from "../map/map-actions";
import { ExpressionEditor } from "../operations/ExpressionEditor";
import { call } from "../state/api";
import { contentKey } from "../state/layer-data";
import { attempt } from "../state/messages";
import { geometryKindOf, isDrawnLayer, isUsable, useItems, type Item } from "../state/project";
import { selectFeatures, selectionOf, useSelections } from "../state/selection";
import { useAsync } from "../state/use-async";
import { activate, useWorkbench } from "../state/workbench";
import { IconButton } from "../ui/Button";
import { Select } from "../ui/inputs";
import { Empty, Notice, Spinner } from "../ui/Notice";
import { editAttributes } from "./AttributesDialog";
import { Grid, type Sort } from "./Grid";

const MOST_COPIED = 200_000;
const NO_ROWS = new Uint32Array();

async function copyRows(item: Item, features: Uint32Array): Promise<void> {
  if (features.length > MOST_COPIED) {
    throw new UserError(
      "too-many-rows",
      `The clipboard takes at most ${counted(MOST_COPIED, "row")}. Export the layer as CSV instead.`,
    );
  }
  const columns = item.info?.fields.map(({ name }) => ({ title: name })) ?? [];
  await copyTable({ title: item.title, columns, rows: await call("data.rows", { name: item.name, features }) });
}

function filterExample({ info }: Item): string {
  const field = info?.fields.find(({ type }) => type === "number") ?? info?.fields[0];
  return field ? `Filter, such as ${quoteName(field.name)} ${field.type === "number" ? "> 10" : '== "…"'}` : "Filter";
}

function AttributeTable({ item, picker }: { item: Item; picker: React.ReactNode }) {
  const [filter, setFilter] = useState("");
  const [sort, setSort] = useState<Sort>();
  const [selectedOnly, setSelectedOnly] = useState(false);
  const selection = useSelections((selections) => selectionOf(item, selections));
  const request = { name: item.name, filter: filter.trim() ? filter : undefined, sort };
  const { latest, problem, loading } = useAsync(
    JSON.stringify(request),
    () => call("data.order", request),
    filter ? 250 : 0,
  );
  const mask = selectedOnly ? (selection?.mask ?? null) : undefined;
  const order = useMemo(
    () => (mask === undefined ? latest : latest?.filter((feature) => mask?.[feature])) ?? NO_ROWS,
    [latest, mask],
  );

  const total = item.info?.count ?? 0;
  const names = item.info?.fields.map(({ name, type }) => ({ name, detail: type }));
  const copy = () => copyRows(item, selection ? order.filter((feature) => selection.mask[feature]) : order);
  const shown = order.length === total || !latest ? "" : `${formatCell(order.length, "integer")} of `;
  return (
    <div className="panel">
      <div className="panel-bar table-bar">
        {picker}
        <ExpressionEditor
          aria-label="Filter"
          rows={1}
          names={names}
          placeholder={filterExample(item)}
          value={filter}
          onChange={setFilter}
          place={problem?.place}
        />
        <IconButton
          icon={ListChecks}
          label="Select the rows shown"
          shortcut="Ctrl+A"
          onClick={() => selectFeatures(item, order, "replace")}
        />
        <IconButton
          icon={SquareDashed}
          label="Deselect"
          disabled={!selection}
          onClick={() => selectFeatures(item, [], "replace")}
        />
        <IconButton
          icon={ListFilter}
          label="Show only the selected rows"
          pressed={selectedOnly}
          onClick={() => setSelectedOnly(!selectedOnly)}
        />
        <IconButton
          icon={ScanSearch}
          label="Zoom to the selected rows"
          disabled={!selection}
          onClick={() => zoomToSelection(item)}
        />
        <IconButton
          icon={Copy}
          label={selection ? "Copy the selected rows" : "Copy the rows shown"}
          shortcut="Ctrl+C"
          onClick={copy}
        />
        {isDrawnLayer(item) && (
          <IconButton
            icon={Pencil}
            label="Edit the attributes of the selected rows"
            disabled={!selection}
            onClick={() => selection && editAttributes(item, selection)}
          />
        )}
        <span className="faint table-count" role="status">
          {loading && <Spinner />}
          {shown + counted(total, "row") + (selection ? `, ${formatCell(selection.count, "integer")} selected` : "")}
        </span>
      </div>
      {problem && <Notice level="error">{problem.message}</Notice>}
      <Grid
        item={item}
        order={order}
        sort={sort}
        onSort={setSort}
        onCopy={() => attempt(copy)}
        onZoom={() => attempt(() => zoomToSelection(item))}
      />
    </div>
  );
}

/** It follows the active layer, and keeps its last one while a raster is active. */
export function TablePanel() {
  const vectors = useItems().filter((item) => geometryKindOf(item) && isUsable(item));
  const activeId = useWorkbench((state) => state.activeId);
  const [shownId, setShownId] = useState(activeId);
  if (activeId !== shownId && vectors.some(({ id }) => id === activeId)) setShownId(activeId);
  const item = vectors.find(({ id }) => id === shownId) ?? vectors.at(0);
  if (!item)
    return <Empty title="No layer has attributes">Add a layer of points, lines or polygons to see its table.</Empty>;
  const choices = vectors.map(({ id, title }) => ({ value: id, label: title }));
  const picker = <Select aria-label="Layer of the table" value={item.id} choices={choices} onChange={activate} />;
  return <AttributeTable key={contentKey(item)} item={item} picker={picker} />;
}
