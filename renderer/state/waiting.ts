import { create } from "zustand";

/** What the user is waiting for, other than jobs. The status bar shows the last. */
export const useWaiting = create<{ tasks: readonly { readonly title: string }[] }>(() => ({ tasks: [] }));

export async function whileBusy<Value>(title: string, work: Promise<Value>): Promise<Value> {
  const task = { title };
  useWaiting.setState(({ tasks }) => ({ tasks: [...tasks, task] }));
  try {
    return await work;
  } finally {
    useWaiting.setState(({ tasks }) => ({ tasks: tasks.filter((other) => other !== task) }));
  }
}
