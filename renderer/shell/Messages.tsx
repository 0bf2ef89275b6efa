import { X } from "lucide-react";
import { useLayoutEffect, useRef } from "react";
import { dismiss, useMessages } from "../state/messages";
import { IconButton } from "../ui/Button";
import { Empty, Notice } from "../ui/Notice";

export function Toasts() {
  const toasts = useMessages((state) => state.toasts);
  const element = useRef<HTMLDivElement>(null);
  // Shown afresh, a popover rises over any modal dialog.
  useLayoutEffect(() => {
    element.current?.togglePopover(false);
    element.current?.togglePopover(toasts.length > 0);
  }, [toasts]);
  return (
    <div ref={element} className="toasts" popover="manual">
      {toasts.map(({ id, level, text }) => (
        <Notice key={id} level={level} action={<IconButton icon={X} label="Dismiss" onClick={() => dismiss(id)} />}>
          {text}
        </Notice>
      ))}
    </div>
  );
}

export function LogPanel() {
  const log = useMessages((state) => state.log);
  if (log.length === 0)
    return <Empty title="Nothing logged yet">Messages stay here after they have left the screen.</Empty>;
  return (
    <div className="panel-body log" role="log" tabIndex={0} aria-label="Log, newest first" data-autofocus>
      {log.toReversed().map(({ id, level, text, time }) => (
        <div key={id} className={level}>
          <time className="faint">{time.toTimeString().slice(0, 8)}</time>
          <span>{text}</span>
        </div>
      ))}
    </div>
  );
}
