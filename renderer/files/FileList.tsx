import { useVirtualizer } from "@tanstack/react-virtual";
import { ArrowUp, File, FileJson, Folder, Grid3x3, House, Map as MapIcon, Sheet, Waypoints } from "lucide-react";
import { useId, useRef, useState, type KeyboardEvent, type MouseEvent } from "react";
import type { FolderEntry, ResponseOf } from "../../core/api/contract";
import { formatBytes } from "../../core/presentation/format";
import { useSession } from "../state/project";
import { IconButton } from "../ui/Button";
import { TextInput } from "../ui/inputs";
import { movedIndex } from "../ui/list-keys";
import { openMenu } from "../ui/Menu";

const ICONS = {
  folder: Folder,
  vector: Waypoints,
  raster: Grid3x3,
  table: Sheet,
  project: MapIcon,
  recipe: FileJson,
  other: File,
};
const ROW_HEIGHT = 24;

/** What a file dragged out of a list carries: its path. */
export const PATH_TYPE = "application/x-lodemap-path";

interface PathBarProps {
  readonly folder: string;
  readonly listing: ResponseOf<"files.list"> | undefined;
  readonly onGo: (folder: string) => void;
}

export function PathBar({ folder, listing, onGo }: PathBarProps) {
  const places = useSession((session) => session.info?.places) ?? [];
  const [typed, setTyped] = useState<string | null>(null);
  const menu = places.map(({ title, path }) => ({ label: title, run: () => onGo(path) }));
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    if (typed) onGo(typed);
    setTyped(null);
  };
  return (
    <>
      <IconButton
        icon={House}
        label="Places"
        aria-haspopup="menu"
        onClick={(e) => openMenu("Places", menu, e.currentTarget)}
      />
      <IconButton
        icon={ArrowUp}
        label="Up one folder"
        disabled={!listing?.parent}
        onClick={() => onGo(listing?.parent ?? folder)}
      />
      <TextInput
        aria-label="Folder"
        value={typed ?? listing?.path ?? folder}
        onChange={setTyped}
        onKeyDown={onKeyDown}
        onBlur={() => setTyped(null)}
      />
    </>
  );
}

interface FileListProps {
  readonly entries: readonly FolderEntry[];
  readonly chosen: readonly FolderEntry[];
  readonly several?: boolean;
  readonly onChoose: (entries: readonly FolderEntry[]) => void;
  /** On a double click or Enter. */
  readonly onOpen: (entries: readonly FolderEntry[]) => void;
  readonly onUp: () => void;
}

export function FileList({ entries, chosen, several, onChoose, onOpen, onUp }: FileListProps) {
  const scroller = useRef<HTMLDivElement>(null);
  const id = useId();
  const list = useVirtualizer({
    count: entries.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 10,
  });
  const [anchor, cursor] = [chosen[0], chosen[chosen.length - 1]].map((entry) => entries.indexOf(entry));

  const choose = (index: number, { shiftKey, ctrlKey, metaKey }: MouseEvent | KeyboardEvent) => {
    const entry = entries[index];
    if (several && shiftKey && anchor >= 0) {
      onChoose(index < anchor ? entries.slice(index, anchor + 1).reverse() : entries.slice(anchor, index + 1));
    } else if (several && (ctrlKey || metaKey)) {
      onChoose(chosen.includes(entry) ? chosen.filter((other) => other !== entry) : [...chosen, entry]);
    } else onChoose([entry]);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const next = movedIndex(event.key, cursor, entries.length);
    if (next !== null) {
      choose(next, event);
      list.scrollToIndex(next);
    } else if (event.key === "Enter" && chosen.length > 0) onOpen(chosen);
    else if (event.key === "Backspace") onUp();
    else return;
    event.preventDefault();
  };

  return (
    <div
      ref={scroller}
      className="file-list"
      role="listbox"
      aria-label="Files"
      aria-multiselectable={several}
      aria-activedescendant={cursor >= 0 ? `${id}-${cursor}` : undefined}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: list.getTotalSize() }}>
        {list.getVirtualItems().map(({ index, start }) => {
          const entry = entries[index];
          const Icon = ICONS[entry.kind];
          return (
            <div
              key={entry.path}
              id={`${id}-${index}`}
              role="option"
              aria-label={entry.name}
              aria-selected={chosen.includes(entry)}
              style={{ top: start, height: ROW_HEIGHT }}
              draggable={entry.kind !== "folder"}
              onDragStart={(event) => event.dataTransfer.setData(PATH_TYPE, entry.path)}
              onClick={(event) => choose(index, event)}
              onDoubleClick={() => onOpen([entry])}
            >
              <Icon size={14} className={`file-${entry.kind}`} aria-hidden />
              <span className="clip spacer">{entry.name}</span>
              {entry.kind !== "folder" && <span className="faint">{formatBytes(entry.size)}</span>}
            </div>
          );
        })}
      </div>
    </div>
  );
}
