import { useId, type ReactNode } from "react";

/** What ties a control to its label, help and error. Spread it on the control. */
export interface ControlProps {
  readonly id?: string;
  readonly "aria-label"?: string;
  readonly "aria-describedby"?: string;
  readonly "aria-invalid"?: boolean;
}

interface FieldProps {
  readonly label: string;
  readonly unit?: string;
  readonly help?: string;
  readonly error?: string;
  readonly optional?: boolean;
  /** The label stands beside the control, not above it. */
  readonly inline?: boolean;
  readonly children: (control: ControlProps) => ReactNode;
}

export function Field({ label, unit, help, error, optional, inline, children }: FieldProps) {
  const id = useId();
  const note = error ?? help;
  return (
    <div className={inline ? "field inline" : "field"}>
      <div className="field-label">
        <label htmlFor={id}>{label}</label>
        {unit && <span className="faint"> ({unit})</span>}
        {optional && <span className="field-optional">optional</span>}
      </div>
      {children({ id, "aria-describedby": note ? `${id}-note` : undefined, "aria-invalid": error ? true : undefined })}
      {note && (
        <div id={`${id}-note`} className={error ? "field-error" : "field-help"} role={error ? "alert" : undefined}>
          {note}
        </div>
      )}
    </div>
  );
}

export function Section({ title, actions, children }: { title: string; actions?: ReactNode; children: ReactNode }) {
  return (
    <section className="section" aria-label={title}>
      <header>
        <h3>{title}</h3>
        {actions}
      </header>
      {children}
    </section>
  );
}

/** Names and values in two columns. */
export function Facts({ facts }: { facts: readonly (readonly [string, ReactNode])[] }) {
  return (
    <dl className="facts">
      {facts.map(([name, value], index) => (
        <div key={index}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
