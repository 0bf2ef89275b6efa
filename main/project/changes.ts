import { isDeepStrictEqual } from "node:util";
import type { Content } from "./records";

export type RecordKind = "project" | "layer" | "step" | "view";

/** One record's change. `undefined` is its absence. */
export interface Change {
  readonly kind: RecordKind;
  readonly id: string;
  readonly before: unknown;
  readonly after: unknown;
}

type Tables = Record<RecordKind, ReadonlyMap<string, unknown>>;

function tablesOf({ heading, ground, layers, steps, view }: Content): Tables {
  return { project: new Map(Object.entries({ heading, ground })), layer: layers, step: steps, view };
}

/** With no `from`, every record is a change. */
export function changesBetween(from: Content | null, to: Content): Change[] {
  const old = from && tablesOf(from);
  return (Object.entries(tablesOf(to)) as [RecordKind, Tables[RecordKind]][]).flatMap(([kind, table]) =>
    [...new Set([...(old?.[kind].keys() ?? []), ...table.keys()])]
      .map((id) => ({ kind, id, before: old?.[kind].get(id), after: table.get(id) }))
      .filter(({ before, after }) => !isDeepStrictEqual(before, after)),
  );
}

/** Parts that no change touches keep their identity. */
export function applyChanges(content: Content, changes: readonly Omit<Change, "before">[]): Content {
  const tables = tablesOf(content);
  for (const kind of new Set(changes.map((change) => change.kind))) {
    const table = new Map(tables[kind]);
    for (const { id, after } of changes.filter((change) => change.kind === kind)) {
      if (after === undefined) table.delete(id);
      else table.set(id, after);
    }
    tables[kind] = table;
  }
  const { project, layer, step, view } = tables;
  return {
    heading: project.get("heading"),
    ground: project.get("ground"),
    layers: layer,
    steps: step,
    view,
  } as Content;
}

const UNDO_DEPTH = 200;

export interface UndoLabel {
  /** Such as "Remove gold". Edits in a row that share one label object are undone together. */
  readonly text: string;
}

interface Edit {
  readonly label: UndoLabel;
  readonly changes: readonly Change[];
}

/** What undo and redo would do. It lasts while the project is open. */
export class UndoHistory {
  readonly #stacks: Record<"undo" | "redo", Edit[]> = { undo: [], redo: [] };

  labelOf(direction: "undo" | "redo"): string | null {
    return this.#stacks[direction].at(-1)?.label.text ?? null;
  }

  record(label: UndoLabel, changes: readonly Change[]): void {
    const { undo, redo } = this.#stacks;
    const earlier = undo.at(-1)?.label === label ? (undo.pop()?.changes ?? []) : [];
    undo.push({ label, changes: [...earlier, ...changes] });
    if (undo.length > UNDO_DEPTH) undo.shift();
    redo.length = 0;
  }

  clear(): void {
    for (const stack of Object.values(this.#stacks)) stack.length = 0;
  }

  /** Hands `write` the changes that go one step that way. If it throws, the history stays as it was. */
  travel(direction: "undo" | "redo", write: (changes: readonly Change[]) => void): void {
    const edit = this.#stacks[direction].at(-1);
    if (!edit) return;
    const changes = edit.changes
      .toReversed()
      .map((change) => ({ ...change, before: change.after, after: change.before }));
    write(changes);
    this.#stacks[direction].pop();
    this.#stacks[direction === "undo" ? "redo" : "undo"].push({ label: edit.label, changes });
  }
}
