import { CircleAlert, CircleCheck, Info, LoaderCircle, TriangleAlert } from "lucide-react";
import { Component, type ReactNode } from "react";
import { toProblem } from "../../core/errors";
import type { Level } from "../state/messages";

const ICONS = { success: CircleCheck, info: Info, warning: TriangleAlert, error: CircleAlert };

export function Notice({ level, action, children }: { level: Level; action?: ReactNode; children: ReactNode }) {
  const Icon = ICONS[level];
  return (
    <div className={`notice ${level}`} role={level === "error" ? "alert" : "status"}>
      <Icon size={14} aria-hidden />
      <div className="notice-text">{children}</div>
      {action}
    </div>
  );
}

export function Warnings({ warnings }: { warnings: readonly string[] }) {
  return warnings.map((warning, index) => (
    <Notice key={index} level="warning">
      {warning}
    </Notice>
  ));
}

/** Fills a panel that has nothing to show, and says what to do next. */
export function Empty({ title, action, children }: { title: string; action?: ReactNode; children: ReactNode }) {
  return (
    <div className="empty">
      <strong>{title}</strong>
      <p>{children}</p>
      {action}
    </div>
  );
}

export function Spinner({ label = "Loading" }: { label?: string }) {
  return <LoaderCircle className="spinner" size={14} role="img" aria-label={label} />;
}

/** Keeps a fault in one panel or dialog from blanking the window. */
export class Boundary extends Component<{ children: ReactNode; onClose?: () => void }, { message: string | null }> {
  override state = { message: null };

  static getDerivedStateFromError(error: unknown) {
    return { message: toProblem(error).message };
  }

  override render() {
    const { children, onClose } = this.props;
    if (this.state.message === null) return children;
    const retry = (
      <button type="button" className="button" onClick={onClose ?? (() => this.setState({ message: null }))}>
        {onClose ? "Close" : "Try again"}
      </button>
    );
    return (
      <div className="fault">
        <Notice level="error" action={retry}>
          {this.state.message}
        </Notice>
      </div>
    );
  }
}
