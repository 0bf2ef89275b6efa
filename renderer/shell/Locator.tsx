import { useState, type KeyboardEvent } from "react";
import { isEnabled } from "../commands/command";
import { allCommands } from "../commands/controls";
import { showPanel } from "./dock";
import { zoomToBox } from "../map/camera";
import { goToBookmark } from "../map/map-actions";
import { openOperation, showResult } from "../operations/actions";
import { searchTextsOf } from "../operations/ToolboxPanel";
import { attempt } from "../state/messages";
import { isStep, useSession } from "../state/project";
import { getRecord } from "../state/records";
import { activate } from "../state/workbench";
import { SearchInput } from "../ui/inputs";
import { keepInSight, movedIndex } from "../ui/list-keys";
import { search } from "../ui/search";
import { openProject, openSample } from "./project-actions";

interface Find {
  readonly title: string;
  /** What it is, or its shortcut. */
  readonly note: string;
  readonly texts?: string[];
  readonly run: () => unknown;
}

const MOST_FINDS = 14;

export function focusLocator(): void {
  document.getElementById("locator")?.focus();
}

function showLayer(id: string): void {
  activate(id);
  showPanel("layers");
}

function everything(): Find[] {
  const { project, operations, items, info } = useSession.getState();
  return [
    ...(project ? operations : []).map((op) => ({
      title: op.title,
      note: op.group,
      texts: searchTextsOf(op),
      run: () => openOperation(op.id),
    })),
    ...items.map((item) => ({
      title: item.title,
      note: isStep(item) ? "Result" : "Layer",
      texts: [item.title, item.name],
      run: () => (isStep(item) ? showResult : showLayer)(item.id),
    })),
    ...allCommands()
      .filter(isEnabled)
      .map(({ title, shortcuts, run }) => ({ title, note: shortcuts?.[0] ?? "Command", run })),
    ...getRecord("bookmarks").map((bookmark) => ({
      title: bookmark.title,
      note: "Bookmark",
      run: () => goToBookmark(bookmark),
    })),
    ...(info?.recent ?? []).map(({ title, path }) => ({
      title,
      note: "Recent project",
      texts: ["", title],
      run: () => openProject(path),
    })),
    ...(info?.samples ?? []).map(({ id, title }) => ({
      title,
      note: "Sample",
      texts: ["", title],
      run: () => openSample(id),
    })),
  ];
}

function findsFor(query: string): Find[] {
  const [x, y, ...more] = query
    .trim()
    .split(/[\s,;]+/)
    .map(Number);
  if (Number.isFinite(x) && Number.isFinite(y) && more.length === 0) {
    return [{ title: `Go to ${x}, ${y}`, note: "Map coordinates", run: () => zoomToBox([x, y, x, y]) }];
  }
  return search(everything(), query, (find) => find.texts ?? [find.title]).slice(0, MOST_FINDS);
}

/** Finds operations, layers, results, commands, bookmarks, projects and coordinates. */
export function Locator() {
  const [query, setQuery] = useState("");
  const [cursor, setCursor] = useState(0);
  const [focused, setFocused] = useState(false);
  const finds = focused ? findsFor(query) : [];

  const finish = (find?: Find) => {
    document.getElementById("locator")?.blur();
    setQuery("");
    if (find) attempt(find.run);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const next = event.key.startsWith("Arrow") ? movedIndex(event.key, cursor, finds.length) : null;
    if (next !== null) setCursor(next);
    else if (event.key === "Enter" || event.key === "Escape") finish(event.key === "Enter" ? finds[cursor] : undefined);
    else return;
    event.preventDefault();
  };

  return (
    <div className="locator">
      <SearchInput
        id="locator"
        label="Type to locate (Ctrl+K)"
        role="combobox"
        aria-expanded={focused}
        aria-controls={focused ? "locator-list" : undefined}
        aria-activedescendant={finds[cursor] && `locator-${cursor}`}
        value={query}
        onChange={(text) => {
          setQuery(text);
          setCursor(0);
        }}
        onFocus={() => setFocused(true)}
        onBlur={() => {
          setFocused(false);
          setCursor(0);
        }}
        onKeyDown={onKeyDown}
      />
      {focused && (
        <ul
          id="locator-list"
          className="options"
          role="listbox"
          aria-label="Found"
          onMouseDown={(event) => event.preventDefault()}
        >
          {finds.map((find, index) => (
            <li
              key={index}
              id={`locator-${index}`}
              ref={index === cursor ? keepInSight : undefined}
              role="option"
              aria-selected={index === cursor}
              onClick={() => finish(find)}
            >
              <span className="clip">{find.title}</span>
              <span className="faint">{find.note}</span>
            </li>
          ))}
          {finds.length === 0 && <li className="faint">Nothing matches.</li>}
        </ul>
      )}
    </div>
  );
}
