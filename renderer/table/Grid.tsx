import { ArrowDown, ArrowUp } from "lucide-react";
import { useId, useLayoutEffect, useRef, useState, type KeyboardEvent, type MouseEvent } from "react";
import { formatCell } from "../../core/presentation/format";
import type { Item } from "../state/project";
import { selectFeatures, selectionOf, useSelections } from "../state/selection";
import { movedIndex } from "../ui/list-keys";
import { useRows } from "./use-rows";

export interface Sort {
  readonly field: string;
  readonly descending: boolean;
}

interface GridProps {
  readonly item: Item;
  /** The features, in the order shown. */
  readonly order: Uint32Array;
  readonly sort: Sort | undefined;
  readonly onSort: (sort: Sort | undefined) => void;
  readonly onCopy: () => void;
  readonly onZoom: () => void;
}

const ROW_HEIGHT = 22;
/** Browsers cannot make an element much taller. Past this, a pixel of scrolling stands for more than one. */
const MOST_PIXELS = 6_000_000;

function useHeight(element: React.RefObject<HTMLElement | null>): number {
  const [height, setHeight] = useState(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ target }]) => setHeight(target.clientHeight));
    observer.observe(element.current as HTMLElement);
    return () => observer.disconnect();
  }, [element]);
  return height;
}

/** Only the rows in sight exist, in a frame that stays put while an empty element scrolls behind it. */
export function Grid({ item, order, sort, onSort, onCopy, onZoom }: GridProps) {
  const scroller = useRef<HTMLDivElement>(null);
  const [scrollTop, setScrollTop] = useState(0);
  const [{ cursor, anchor }, setCursor] = useState({ cursor: -1, anchor: 0 });
  const [widths, setWidths] = useState<ReadonlyMap<string, number>>(new Map());
  const selection = useSelections((selections) => selectionOf(item, selections));
  const height = useHeight(scroller);
  const id = useId();
  const fields = item.info?.fields ?? [];

  const fitting = Math.max(1, Math.floor(height / ROW_HEIGHT) - 1);
  const lastFirst = Math.max(0, order.length - fitting);
  const pixelsPerRow = Math.min(ROW_HEIGHT, MOST_PIXELS / lastFirst);
  const first = Math.min(lastFirst, Math.round(scrollTop / pixelsPerRow));
  const count = Math.min(fitting + 1, order.length - first);
  const cellsOf = useRows(item.name, order, first, first + count - 1);

  // The wheel moves by the rows that it would in a short table.
  useLayoutEffect(() => {
    const element = scroller.current;
    if (!element || pixelsPerRow === ROW_HEIGHT) return;
    const slowed = (event: WheelEvent) => {
      if (event.shiftKey || event.deltaY === 0) return;
      event.preventDefault();
      element.scrollBy(
        event.deltaX,
        Math.sign(event.deltaY) * Math.max(1, (Math.abs(event.deltaY) * pixelsPerRow) / ROW_HEIGHT),
      );
    };
    element.addEventListener("wheel", slowed, { passive: false });
    return () => element.removeEventListener("wheel", slowed);
  }, [pixelsPerRow]);

  const choose = (row: number, { shiftKey, ctrlKey, metaKey }: MouseEvent | KeyboardEvent) => {
    const from = shiftKey ? anchor : row;
    const features = order.subarray(Math.min(from, row), Math.max(from, row) + 1);
    selectFeatures(item, features, ctrlKey || metaKey ? (shiftKey ? "add" : "toggle") : "replace");
    setCursor({ cursor: row, anchor: from });
    if (row < first || row >= first + fitting)
      scroller.current?.scrollTo({ top: (row < first ? row : row - fitting + 1) * pixelsPerRow });
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const next = movedIndex(event.key, cursor, order.length, fitting);
    const command = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key;
    if (next !== null) choose(next, event);
    else if (command === "a") selectFeatures(item, order, "replace");
    else if (command === "c") onCopy();
    else if (event.key === "Enter" && event.target === event.currentTarget) onZoom();
    else return;
    event.preventDefault();
  };

  const widthOf = ({ name, type }: (typeof fields)[number]) =>
    widths.get(name) ?? Math.min(260, Math.max(type === "number" ? 110 : 160, 8 * name.length + 36));
  const heading = (field: (typeof fields)[number]) => {
    const descending = sort?.field === field.name ? sort.descending : undefined;
    const Arrow = descending ? ArrowDown : ArrowUp;
    return (
      <div
        key={field.name}
        role="columnheader"
        className={field.type}
        aria-sort={descending === undefined ? "none" : descending ? "descending" : "ascending"}
      >
        <button
          type="button"
          title={field.name}
          onClick={() => onSort(descending ? undefined : { field: field.name, descending: descending === false })}
        >
          <span className="clip">{field.name}</span>
          {descending !== undefined && <Arrow size={12} aria-hidden />}
        </button>
        <span
          className="column-edge"
          onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
          onPointerMove={({ currentTarget: edge, pointerId, clientX }) => {
            const width = clientX - (edge.parentElement?.getBoundingClientRect().left ?? 0);
            if (edge.hasPointerCapture(pointerId)) setWidths(new Map(widths).set(field.name, Math.max(40, width)));
          }}
        />
      </div>
    );
  };
  const rowView = (row: number) => {
    const cells = cellsOf(row);
    return (
      <div
        key={row - first}
        id={`${id}-${row}`}
        role="row"
        aria-rowindex={row + 2}
        aria-selected={selection?.mask[order[row]] === 1}
        onClick={(event) => choose(row, event)}
        onDoubleClick={onZoom}
      >
        <div role="rowheader">{order[row] + 1}</div>
        {fields.map(({ name, type }, column) => {
          const text = cells ? formatCell(cells[column], "coordinate") : "";
          const missing = cells && (cells[column] === null || Number.isNaN(cells[column]));
          return (
            <div
              key={name}
              role="gridcell"
              className={missing ? `${type} faint` : type}
              title={text.length > 20 ? text : undefined}
            >
              {text}
            </div>
          );
        })}
      </div>
    );
  };

  const columns = { "--columns": ["68px", ...fields.map((field) => `${widthOf(field)}px`)].join(" ") };
  return (
    <div
      ref={scroller}
      className="grid"
      role="grid"
      aria-label={`Attributes of ${item.title}`}
      aria-rowcount={order.length + 1}
      aria-multiselectable
      aria-activedescendant={cursor >= first && cursor < first + count ? `${id}-${cursor}` : undefined}
      tabIndex={0}
      data-autofocus
      onScroll={(event) => setScrollTop(event.currentTarget.scrollTop)}
      onKeyDown={onKeyDown}
    >
      <div className="grid-frame" style={{ height, ...columns }}>
        <div role="row" aria-rowindex={1}>
          <div role="columnheader" className="number">
            Row
          </div>
          {fields.map(heading)}
        </div>
        {Array.from({ length: count }, (_, offset) => rowView(first + offset))}
      </div>
      <div style={{ height: Math.ceil(lastFirst * pixelsPerRow) }} />
    </div>
  );
}
