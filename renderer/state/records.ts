import { useMemo } from "react";
import { create } from "zustand";
import { readRecord, type ViewRecords } from "../../core/project/view";
import { call } from "./api";
import { report } from "./messages";
import { currentProject, useSession } from "./project";

/** Records that the window shows already, while they are on their way to the project file. */
export const useUnsaved = create<Readonly<Record<string, unknown>>>(() => ({}));

const SETTLE_MILLISECONDS = 300;
const waiting = new Map<string, { timer: number; undoLabel?: string; save: () => Promise<void> }>();

function forget(key: string, value: unknown): void {
  const { [key]: unsaved, ...others } = useUnsaved.getState();
  if (unsaved === value) useUnsaved.setState(others, true);
}

/** With no `undoLabel` the change is no undo step. A `gradual` change, such as a slider's, is saved once it settles. */
export function setRecord(key: string, value: unknown, undoLabel?: string, gradual = false): void {
  const projectId = currentProject()?.id;
  const save = async () => {
    let kept = false;
    clearTimeout(waiting.get(key)?.timer);
    waiting.delete(key);
    if (projectId !== undefined && projectId === currentProject()?.id) {
      // A project that cannot be written is still good to look at: only the loss of a real edit is worth a message.
      await call("project.setView", { records: { [key]: value }, undoLabel }).catch((error: unknown) => {
        if (undoLabel) report(error);
        else kept = true;
      });
    }
    if (!kept) forget(key, value);
  };
  useUnsaved.setState({ [key]: value });
  clearTimeout(waiting.get(key)?.timer);
  if (gradual) waiting.set(key, { timer: window.setTimeout(save, SETTLE_MILLISECONDS), undoLabel, save });
  else void save();
}

export const hasWaitingEdit = (): boolean => [...waiting.values()].some(({ undoLabel }) => undoLabel);

/** Saves now what is waiting to settle. */
export async function flushRecords(): Promise<void> {
  await Promise.all([...waiting.values()].map(({ save }) => save()));
}

export function rawRecord(key: string): unknown {
  const unsaved = useUnsaved.getState();
  return key in unsaved ? unsaved[key] : currentProject()?.view[key];
}

export function useRawRecord(key: string): unknown {
  const unsaved = useUnsaved((records) => records[key]);
  const saved = useSession((session) => session.project?.view[key]);
  return unsaved === undefined ? saved : unsaved;
}

export function getRecord<Key extends keyof ViewRecords>(key: Key): ViewRecords[Key] {
  return readRecord(key, rawRecord(key));
}

export function useRecord<Key extends keyof ViewRecords>(key: Key): ViewRecords[Key] {
  const raw = useRawRecord(key);
  return useMemo(() => readRecord(key, raw), [key, raw]);
}
