import { Search } from "lucide-react";
import { useEffect, useRef, useState, type ComponentProps } from "react";
import { notify } from "../state/messages";
import type { ControlProps } from "./Field";
import { parseNumber } from "./typed-numbers";

type InputProps = Omit<ComponentProps<"input">, "value" | "onChange">;
type Controlled<Value> = { readonly value: Value; readonly onChange: (value: Value) => void };

export function TextInput({ onChange, ...rest }: InputProps & Controlled<string>) {
  return (
    <input type="text" spellCheck={false} autoComplete="off" onChange={(e) => onChange(e.target.value)} {...rest} />
  );
}

export function SearchInput({ label, ...rest }: InputProps & Controlled<string> & { readonly label: string }) {
  return (
    <div className="search">
      <Search size={13} aria-hidden />
      <TextInput aria-label={label} placeholder={label} {...rest} />
    </div>
  );
}

interface ParsedInputProps<Value> extends InputProps, Controlled<Value> {
  readonly format: (value: Value) => string;
  readonly parse: (text: string) => Value;
}

/** Edits a value as text, and leaves the text as typed ("1.", "1e-") for as long as it stands for the value. */
export function ParsedInput<Value>({ value, onChange, format, parse, ...rest }: ParsedInputProps<Value>) {
  const [typed, setTyped] = useState<string | null>(null);
  const holds = typed !== null && JSON.stringify(parse(typed)) === JSON.stringify(value);
  const change = (text: string) => {
    setTyped(text);
    onChange(parse(text));
  };
  return <TextInput value={holds ? typed : format(value)} onChange={change} {...rest} />;
}

interface NumberInputProps extends InputProps, Controlled<number | undefined> {
  readonly min?: number;
  readonly max?: number;
}

/**
 * Passes on only numbers within its limits, and undefined when emptied. Other text is marked. It holds up its form,
 * which would otherwise be sent with the last good number: the 2 of "2,5". Outside a form it lasts until blur.
 */
export function NumberInput({ value, onChange, min = -Infinity, max = Infinity, ...rest }: NumberInputProps) {
  const [typed, setTyped] = useState<string | null>(null);
  const isValid = (parsed: unknown): parsed is number | undefined =>
    parsed === undefined || (typeof parsed === "number" && parsed >= min && parsed <= max);
  const change = (text: string) => {
    setTyped(text);
    const parsed = parseNumber(text);
    if (isValid(parsed)) onChange(parsed);
  };
  const refused = typed !== null && !isValid(parseNumber(typed));

  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    if (!refused) return;
    const form = input.current?.form;
    const holdUp = (event: SubmitEvent) => {
      event.preventDefault();
      event.stopPropagation();
      input.current?.focus();
      notify("error", `“${typed}” is not a number that the marked field takes. Correct it, or empty the field.`);
    };
    form?.addEventListener("submit", holdUp);
    return () => form?.removeEventListener("submit", holdUp);
  }, [refused, typed]);

  // A value that is set from outside, as by a slider, takes the place of what was typed.
  const [known, setKnown] = useState(value);
  if (!Object.is(value, known)) {
    setKnown(value);
    if (refused) setTyped(null);
  }

  return (
    <TextInput
      ref={input}
      inputMode="decimal"
      {...rest}
      aria-invalid={refused || rest["aria-invalid"]}
      value={typed ?? String(value ?? "")}
      onChange={change}
      onBlur={({ target }) => (refused && target.form) || setTyped(null)}
    />
  );
}

export interface Choice<Value> {
  readonly value: Value;
  readonly label: string;
  readonly disabled?: boolean;
}

interface SelectProps<Value> extends ControlProps, Controlled<Value> {
  readonly choices: readonly Choice<Value>[];
  readonly disabled?: boolean;
}

/** A value that is not among the choices is shown as it is, never as another choice. */
export function Select<Value>({ value, onChange, choices, ...rest }: SelectProps<Value>) {
  const index = choices.findIndex((choice) => choice.value === value);
  return (
    <select value={index} onChange={(event) => onChange(choices[Number(event.target.value)].value)} {...rest}>
      {index < 0 && (
        <option value={-1} disabled>
          {value == null ? "Choose…" : String(value)}
        </option>
      )}
      {choices.map(({ label, disabled }, i) => (
        <option key={i} value={i} disabled={disabled}>
          {label}
        </option>
      ))}
    </select>
  );
}

export function Checkbox({ label, value, onChange, ...rest }: InputProps & Controlled<boolean> & { label: string }) {
  return (
    <label className="checkbox">
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.target.checked)} {...rest} />
      <span>{label}</span>
    </label>
  );
}

/** `text` is the value as the user should read it. */
export function Slider({ text, onChange, ...rest }: InputProps & Controlled<number> & { readonly text: string }) {
  return (
    <div className="slider">
      <input type="range" aria-valuetext={text} onChange={(event) => onChange(event.target.valueAsNumber)} {...rest} />
      <span aria-hidden>{text}</span>
    </div>
  );
}

export function ColourInput({ onChange, ...rest }: InputProps & Controlled<string>) {
  return <input type="color" onChange={(event) => onChange(event.target.value)} {...rest} />;
}
