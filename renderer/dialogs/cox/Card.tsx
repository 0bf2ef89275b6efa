import { X } from "lucide-react";
import { useState, type ReactNode } from "react";
import { IconButton } from "../../ui/Button";
import { TextInput } from "../../ui/inputs";

interface CardProps {
  readonly kind: string;
  readonly name: string;
  /** The names in use, its own among them. */
  readonly taken: readonly string[];
  /** With no name, the part is to be removed. */
  readonly onRename: (name?: string) => void;
  readonly children: ReactNode;
}

/** One effect or response. A name that is empty or taken is marked, and lasts until blur. */
export function Card({ kind, name, taken, onRename, children }: CardProps) {
  const [refused, setRefused] = useState<string | null>(null);
  const type = (text: string) => {
    // An object would move a name that is a whole number to its front.
    const isFree = text === name || (!/^\d*$/.test(text.trim()) && !taken.includes(text));
    setRefused(isFree ? null : text);
    if (isFree) onRename(text);
  };
  return (
    <section className="cox-card" aria-label={name}>
      <header className="row">
        <strong className="clip">{kind}</strong>
        <span className="spacer" />
        <TextInput
          aria-label="Name"
          aria-invalid={refused !== null}
          value={refused ?? name}
          onChange={type}
          onBlur={() => setRefused(null)}
        />
        <IconButton icon={X} label={`Remove ${name}`} onClick={() => onRename()} />
      </header>
      {children}
    </section>
  );
}
