import { ChevronDown, ChevronRight, FileQuestion, Folder, Frame, Pencil, RefreshCw, TriangleAlert } from "lucide-react";
import { useState, type ComponentProps } from "react";
import { rampColours } from "../../core/presentation/colours";
import { swatchOf } from "../../core/presentation/legend";
import type { TreeNode } from "../../core/project/view";
import { rerunSteps } from "../operations/actions";
import { attempt } from "../state/messages";
import { geometryKindOf, isLayer, isStep, isUsable, useSession, type Item } from "../state/project";
import { useWorkbench } from "../state/workbench";
import { LegendView, RampBar, SwatchView } from "../styling/LegendView";
import { useStyle } from "../styling/style";
import { useLegend } from "../styling/symbols";
import { IconButton } from "../ui/Button";
import { TextInput } from "../ui/inputs";
import { acceptChange, relink } from "./layer-actions";
import { showProperties } from "./PropertiesDialog";
import { updateNode } from "./tree";
import { changeTree, renameNode, setVisible } from "./tree-actions";

export const setExpanded = (id: string, expanded: boolean) => changeTree((tree) => updateNode(tree, id, { expanded }));

function Renamer({ id, title }: { id: string; title: string }) {
  const [text, setText] = useState(title);
  const finish = (input: HTMLElement, name: string) => {
    if (useWorkbench.getState().renamingId !== id) return;
    useWorkbench.setState({ renamingId: null });
    if (input === document.activeElement) input.closest<HTMLElement>("[role=treeitem]")?.focus();
    attempt(() => renameNode(id, name.trim()));
  };
  return (
    <TextInput
      autoFocus
      aria-label="New name"
      value={text}
      onChange={setText}
      onFocus={({ target }) => target.select()}
      onBlur={({ target }) => finish(target, text)}
      onKeyDown={(event) => {
        event.stopPropagation();
        if (event.key === "Enter" || event.key === "Escape")
          finish(event.currentTarget, event.key === "Enter" ? text : title);
      }}
    />
  );
}

interface LineProps {
  readonly node: TreeNode;
  readonly title: string;
  readonly expandable: boolean;
  readonly symbol: React.ReactNode;
  readonly children?: React.ReactNode;
}

function Line({ node: { id, expanded, visible }, title, expandable, symbol, children }: LineProps) {
  const renaming = useWorkbench((state) => state.renamingId === id);
  const Chevron = expanded ? ChevronDown : ChevronRight;
  return (
    <div className="tree-line">
      <span
        className="tree-toggle"
        aria-hidden
        onClick={() => expandable && setExpanded(id, !expanded)}
        onDoubleClick={(e) => e.stopPropagation()}
      >
        {expandable && <Chevron size={13} />}
      </span>
      <input
        type="checkbox"
        tabIndex={-1}
        aria-label={`Show ${title}`}
        checked={visible}
        onChange={({ target }) => setVisible(id, target.checked)}
        onDoubleClick={(event) => event.stopPropagation()}
      />
      {symbol}
      {renaming ? <Renamer id={id} title={title} /> : <span className="tree-title clip">{title}</span>}
      {children}
    </div>
  );
}

function Marks({ item }: { item: Item }) {
  const isStudyArea = useSession((session) => session.project?.settings.studyArea === item.name);
  const editing = useWorkbench((state) => state.editingId === item.id);
  const mark = (props: ComponentProps<typeof IconButton>) => (
    <IconButton className="icon-button mark" tabIndex={-1} {...props} />
  );
  return (
    <>
      {isStudyArea && (
        <span className="faint" title="The study area">
          <Frame size={13} role="img" aria-label="The study area" />
        </span>
      )}
      {editing && <Pencil size={13} role="img" aria-label="Being edited" />}
      {isStep(item) &&
        item.stale &&
        mark({ icon: RefreshCw, label: `Out of date: run ${item.title} again`, onClick: () => rerunSteps([item.id]) })}
      {isLayer(item) &&
        item.status === "missing" &&
        mark({ icon: FileQuestion, label: "Its file is missing: relink", onClick: () => relink(item) })}
      {isLayer(item) &&
        item.status === "changed" &&
        mark({ icon: RefreshCw, label: "Its file has changed: accept the change", onClick: () => acceptChange(item) })}
      {item.warnings.length > 0 &&
        mark({ icon: TriangleAlert, label: item.warnings.join("\n"), onClick: () => showProperties(item) })}
    </>
  );
}

export function ItemRow({ node, item }: { node: TreeNode; item: Item }) {
  const style = useStyle(item);
  const kind = geometryKindOf(item);
  const expandable =
    isUsable(item) && (!kind || (style.symbols !== "single" && style.field !== null) || style.sizeField !== null);
  const open = expandable && node.expanded && node.visible;
  const { latest: legend } = useLegend(item, style, open);
  const ramp =
    item.info?.scale?.type === "number" ? rampColours(style.ramp, 4, style.reversed) : rampColours("spectral", 4);
  const symbol = kind ? (
    <SwatchView swatch={{ ...swatchOf(kind, style), size: Math.min(style.size, 10) }} />
  ) : (
    <RampBar colours={ramp} />
  );
  return (
    <>
      <Line node={node} title={item.title} expandable={expandable && node.visible} symbol={symbol}>
        <Marks item={item} />
      </Line>
      {open && legend && <LegendView legend={legend} />}
    </>
  );
}

export function GroupRow({ node }: { node: TreeNode }) {
  return (
    <Line
      node={node}
      title={node.title ?? "Group"}
      expandable
      symbol={<Folder size={15} className="faint" aria-hidden />}
    />
  );
}
