import { useId, useLayoutEffect, useRef, useState, type KeyboardEvent } from "react";
import type { TextPlace } from "../../core/errors";
import { hasRole, isUsable, useItems, type Item } from "../state/project";
import type { ControlProps } from "../ui/Field";
import { completionsAt, highlight, type Completion, type Suggestion } from "./completion";

interface ExpressionEditorProps extends ControlProps {
  readonly value: string;
  readonly onChange: (text: string) => void;
  readonly language?: "expression" | "formula";
  /** The names to complete. By default the project's surfaces, and x and y. */
  readonly names?: readonly Suggestion[];
  /** Underlined, for as long as it is about the text as it stands. */
  readonly place?: TextPlace;
  readonly placeholder?: string;
  readonly rows?: number;
}

const SCALE_DETAILS = { number: "number", boolean: "true or false", category: "categories" };

export function surfaceNames(items: readonly Item[]): Suggestion[] {
  const surfaces = items.filter((item) => hasRole(item, "surface") && isUsable(item));
  return [
    ...surfaces.map(({ name, info }) => ({ name, detail: SCALE_DETAILS[info?.scale?.type ?? "number"] })),
    ...["x", "y"].map((name) => ({ name, detail: "coordinate" })),
  ];
}

/**
 * Edits a formula or expression, with colours, completion (also on Ctrl+Space) and errors underlined. Enter submits
 * its form. A see-through text area lies over a coloured copy, so that editing itself stays the browser's.
 */
export function ExpressionEditor(props: ExpressionEditorProps) {
  const { value, onChange, language, names, place, placeholder, rows = 2, ...control } = props;
  const items = useItems();
  const area = useRef<HTMLTextAreaElement>(null);
  const list = useRef<HTMLUListElement>(null);
  const caretAfter = useRef<number | null>(null);
  const [completions, setCompletions] = useState<readonly Completion[]>([]);
  const [chosen, setChosen] = useState(0);
  const listId = useId();
  const known = names ?? surfaceNames(items);
  const listing = completions.length > 0;

  useLayoutEffect(() => {
    if (caretAfter.current !== null) area.current?.setSelectionRange(caretAfter.current, caretAfter.current);
    caretAfter.current = null;
    if (!list.current || !area.current) return;
    const box = area.current.getBoundingClientRect();
    list.current.togglePopover(true);
    const below = box.bottom + list.current.offsetHeight < innerHeight;
    list.current.style.left = `${box.left}px`;
    list.current.style.top = `${below ? box.bottom + 2 : box.top - list.current.offsetHeight - 2}px`;
  });

  const suggest = ({ value: text, selectionStart }: HTMLTextAreaElement, always: boolean) => {
    setCompletions(completionsAt(text, selectionStart, known, always, language));
    setChosen(0);
  };
  const accept = ({ start, end, text }: Completion) => {
    caretAfter.current = start + text.length;
    onChange(value.slice(0, start) + text + value.slice(end));
    setCompletions([]);
  };
  const onKeyDown = (event: KeyboardEvent<HTMLTextAreaElement>) => {
    const { key } = event;
    if (key === " " && event.ctrlKey) suggest(event.currentTarget, true);
    else if (listing && (key === "Enter" || key === "Tab")) accept(completions[chosen]);
    else if (listing && key === "Escape") setCompletions([]);
    else if (listing && key === "ArrowDown") setChosen((chosen + 1) % completions.length);
    else if (listing && key === "ArrowUp") setChosen((chosen + completions.length - 1) % completions.length);
    else if (key === "Enter" && !event.shiftKey) event.currentTarget.form?.requestSubmit();
    else return void (["ArrowLeft", "ArrowRight", "Home", "End"].includes(key) && setCompletions([]));
    event.preventDefault();
  };

  return (
    <div className="code-editor">
      <pre aria-hidden style={{ minHeight: `calc(${rows}lh + 8px)` }}>
        {highlight(value, place).map(({ text, className }, index) => (
          <span key={index} className={className}>
            {text}
          </span>
        ))}{" "}
      </pre>
      <textarea
        {...control}
        ref={area}
        rows={1}
        value={value}
        placeholder={
          placeholder ?? (language === "formula" ? "~ evidence + more evidence" : "Ctrl+Space lists the names")
        }
        spellCheck={false}
        aria-autocomplete="list"
        aria-controls={listing ? listId : undefined}
        aria-activedescendant={listing ? `${listId}-${chosen}` : undefined}
        onChange={({ target }) => {
          onChange(target.value);
          suggest(target, false);
        }}
        onKeyDown={onKeyDown}
        onBlur={() => setCompletions([])}
        onClick={() => setCompletions([])}
      />
      {listing && (
        <ul ref={list} id={listId} className="options completions" popover="manual" role="listbox" aria-label="Names">
          {completions.map((completion, index) => (
            <li
              key={index}
              id={`${listId}-${index}`}
              role="option"
              aria-selected={index === chosen}
              onMouseDown={(event) => {
                event.preventDefault();
                accept(completion);
              }}
            >
              <code>{completion.name}</code>
              <span className="faint">{completion.detail}</span>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
