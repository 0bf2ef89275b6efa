import { CircleQuestionMark, X } from "lucide-react";
import { useId, useLayoutEffect, useRef, useState, type PointerEvent, type ReactNode } from "react";
import { toProblem, type Problem } from "../../core/errors";
import { shortcutOf } from "../commands/command";
import { openManual, type Topic } from "../manual/open-manual";
import { attempt } from "../state/messages";
import { Button, IconButton } from "./Button";
import { Notice, Spinner } from "./Notice";

interface DialogProps {
  readonly title: string;
  /** Where its Help button and F1 open the manual. Null is for the manual itself. */
  readonly topic: Topic | null;
  readonly width?: number;
  readonly height?: number;
  /** A dialog that is not modal stands at the right, and leaves the map and panels in use. */
  readonly modal?: boolean;
  readonly onClose: () => void;
  /** Called on Enter, and by a button of type "submit". */
  readonly onSubmit?: () => void;
  readonly footer?: ReactNode;
  readonly children: ReactNode;
}

const FIRST_CONTROL = ".dialog-body :is(input, select, textarea):enabled";

/** The frame of every dialog. It moves by its title, and Escape closes it. */
export function Dialog(props: DialogProps) {
  const { title, topic, width = 440, height, modal = true, onClose, onSubmit, footer, children } = props;
  const element = useRef<HTMLDialogElement>(null);
  const [offset, setOffset] = useState([0, 0]);
  const titleId = useId();

  useLayoutEffect(() => {
    const [dialog, opener] = [element.current, document.activeElement];
    if (!dialog) return;
    if (modal) dialog.showModal();
    else dialog.show();
    const first = ["[data-autofocus]", FIRST_CONTROL, ".primary"].map((s) => dialog.querySelector<HTMLElement>(s));
    first.find(Boolean)?.focus();
    return () => {
      const hadFocus = dialog.contains(document.activeElement);
      dialog.close();
      if (hadFocus && opener instanceof HTMLElement) opener.focus();
    };
  }, [modal]);

  const drag = (event: PointerEvent<HTMLElement>) => {
    if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
    const inside = event.clientX > 0 && event.clientY > 0 && event.clientX < innerWidth && event.clientY < innerHeight;
    if (inside) setOffset(([x, y]) => [x + event.movementX, y + event.movementY]);
  };

  return (
    <dialog
      ref={element}
      className={modal ? "dialog" : "dialog floating"}
      aria-labelledby={titleId}
      style={{ width, height, translate: `${offset[0]}px ${offset[1]}px` }}
      onCancel={(event) => event.target === event.currentTarget && onClose()}
      onKeyDown={(event) => {
        if (!["Escape", "F1"].includes(shortcutOf(event)) || event.defaultPrevented) return;
        event.preventDefault();
        if (event.key === "Escape") onClose();
        else if (topic) attempt(() => openManual(topic));
      }}
    >
      <form
        noValidate
        onSubmit={(event) => {
          event.preventDefault();
          onSubmit?.();
        }}
      >
        <header
          onPointerDown={({ target, currentTarget, pointerId }) =>
            !(target as Element).closest("button") && currentTarget.setPointerCapture(pointerId)
          }
          onPointerMove={drag}
        >
          <h2 id={titleId}>{title}</h2>
          {topic && (
            <IconButton icon={CircleQuestionMark} label="Help" shortcut="F1" onClick={() => openManual(topic)} />
          )}
          <IconButton icon={X} label="Close" onClick={() => onClose()} />
        </header>
        <div className="dialog-body">{children}</div>
        {footer && <footer>{footer}</footer>}
      </form>
    </dialog>
  );
}

interface FormDialogProps extends Omit<DialogProps, "onSubmit"> {
  readonly submitLabel: string;
  readonly canSubmit?: boolean;
  /** The dialog closes when this is done. If it fails, the dialog stays and shows why. */
  readonly onSubmit: () => unknown;
}

export function FormDialog({ submitLabel, canSubmit = true, onSubmit, footer, children, ...frame }: FormDialogProps) {
  const [busy, setBusy] = useState(false);
  const [problem, setProblem] = useState<Problem | null>(null);
  const submit = async () => {
    if (busy || !canSubmit) return;
    setBusy(true);
    try {
      await onSubmit();
      frame.onClose();
    } catch (error) {
      const failure = toProblem(error);
      setProblem(failure.code === "cancelled" ? null : failure);
      setBusy(false);
    }
  };
  const buttons = (
    <>
      {problem && <Notice level="error">{problem.message}</Notice>}
      {footer}
      <span className="spacer" />
      {busy && <Spinner label="Working" />}
      <Button onClick={() => frame.onClose()}>Cancel</Button>
      <Button primary type="submit" disabled={busy || !canSubmit}>
        {submitLabel}
      </Button>
    </>
  );
  return (
    <Dialog {...frame} onSubmit={submit} footer={buttons}>
      {children}
    </Dialog>
  );
}
