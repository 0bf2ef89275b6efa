/** Where an arrow, Home, End or page key takes the cursor in a list, or null for any other key. */
export function movedIndex(key: string, index: number, length: number, page = 10): number | null {
  const steps: Record<string, number | undefined> = {
    ArrowDown: 1,
    ArrowUp: -1,
    PageDown: page,
    PageUp: -page,
    Home: -length,
    End: length,
  };
  const step = steps[key];
  return step === undefined || length === 0 ? null : Math.max(0, Math.min(length - 1, index + step));
}

/** For a list of buttons that is one stop for the Tab key: the arrow keys move the focus among those that match. */
export function moveFocus(event: React.KeyboardEvent<HTMLElement>, selector: string, key = event.key): void {
  const entries = [...event.currentTarget.querySelectorAll<HTMLElement>(selector)];
  const next = movedIndex(key, entries.indexOf(document.activeElement as HTMLElement), entries.length);
  if (next === null) return;
  event.preventDefault();
  entries[next].focus();
}

/** A ref that keeps the chosen entry of a list in sight. */
export function keepInSight(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: "nearest" });
}
