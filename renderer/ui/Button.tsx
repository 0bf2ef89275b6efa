import type { LucideIcon } from "lucide-react";
import type { ComponentProps } from "react";
import { attempt } from "../state/messages";

type Props = Omit<ComponentProps<"button">, "onClick"> & {
  readonly icon?: LucideIcon;
  /** If it throws or rejects, the user is told. */
  readonly onClick?: (event: React.MouseEvent<HTMLButtonElement>) => unknown;
};

export function Button({ icon: Icon, primary, onClick, children, ...rest }: Props & { readonly primary?: boolean }) {
  return (
    <button
      type="button"
      className={primary ? "button primary" : "button"}
      onClick={(event) => attempt(() => onClick?.(event))}
      {...rest}
    >
      {Icon && <Icon size={14} aria-hidden />}
      {children}
    </button>
  );
}

interface IconButtonProps extends Props {
  readonly icon: LucideIcon;
  readonly label: string;
  readonly shortcut?: string;
  readonly pressed?: boolean;
}

export function IconButton({ icon: Icon, label, shortcut, pressed, ...rest }: IconButtonProps) {
  const title = shortcut ? `${label} (${shortcut})` : label;
  return (
    <Button className="icon-button" aria-label={label} aria-pressed={pressed} title={title} {...rest}>
      <Icon size={16} strokeWidth={1.75} aria-hidden />
    </Button>
  );
}
