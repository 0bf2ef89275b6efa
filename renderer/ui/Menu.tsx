import { Check, ChevronRight, type LucideIcon } from "lucide-react";
import { useEffect, useLayoutEffect, useRef, useState, type KeyboardEvent } from "react";
import { createPortal } from "react-dom";
import { create } from "zustand";
import { attempt } from "../state/messages";
import { moveFocus } from "./list-keys";

export interface MenuAction {
  readonly label: string;
  readonly icon?: LucideIcon;
  readonly shortcut?: string;
  readonly disabled?: boolean;
  readonly checked?: boolean;
  readonly run?: () => unknown;
  /** A submenu, in place of `run`. */
  readonly items?: readonly MenuItem[];
}

export type MenuItem = MenuAction | "separator";

interface OpenMenu {
  readonly label: string;
  readonly items: readonly MenuItem[];
  readonly x: number;
  readonly y: number;
  readonly opener: Element | null;
  /** The left and right arrow keys, where the menu is one of a bar's. */
  readonly onSideways?: (step: number) => void;
}

export const useMenu = create<{ menu: OpenMenu | null }>(() => ({ menu: null }));

/** Opens a menu at a point, or under an element. */
export function openMenu(
  label: string,
  items: readonly MenuItem[],
  at: Element | { clientX: number; clientY: number },
  onSideways?: OpenMenu["onSideways"],
): void {
  const box = at instanceof Element ? at.getBoundingClientRect() : { left: at.clientX, bottom: at.clientY };
  const opener = useMenu.getState().menu?.opener ?? document.activeElement;
  useMenu.setState({ menu: { label, items, x: box.left, y: box.bottom, opener, onSideways } });
}

export function closeMenu(): void {
  const opener = useMenu.getState().menu?.opener;
  useMenu.setState({ menu: null });
  if (opener instanceof HTMLElement) opener.focus();
}

interface ListProps extends Omit<OpenMenu, "opener"> {
  /** Where its right edge goes if there is no room to the right. */
  readonly flipX?: number;
  readonly onBack?: () => void;
}

const ENTRIES = ":scope > button:enabled";

function MenuList({ label, items, x, y, flipX = innerWidth, onSideways, onBack }: ListProps) {
  const element = useRef<HTMLDivElement>(null);
  const [submenu, setSubmenu] = useState<{ item: MenuAction; button: HTMLElement } | null>(null);

  useLayoutEffect(() => {
    const list = element.current;
    if (!list) return;
    list.showPopover();
    list.style.left = `${Math.max(0, x + list.offsetWidth > innerWidth ? flipX - list.offsetWidth : x)}px`;
    list.style.top = `${Math.max(0, Math.min(y, innerHeight - list.offsetHeight - 4))}px`;
    (list.querySelector<HTMLElement>(ENTRIES) ?? list).focus();
  }, [x, y, flipX]);

  const onKeyDown = (event: KeyboardEvent<HTMLElement>) => {
    event.stopPropagation();
    const focused = event.target as HTMLElement;
    if (event.key === "ArrowRight" && focused.ariaHasPopup) focused.click();
    else if (event.key === "ArrowRight") onSideways?.(1);
    else if (event.key === "ArrowLeft") (onBack ?? onSideways)?.(-1);
    else if (event.key === "Escape") (onBack ?? closeMenu)();
    else if (event.key === "Tab") closeMenu();
    else return moveFocus(event, ENTRIES);
    event.preventDefault();
  };

  const choose = (item: MenuAction, button: HTMLElement) => {
    if (item.items) return setSubmenu({ item, button });
    closeMenu();
    attempt(() => item.run?.());
  };

  const entry = (item: MenuAction, index: number) => {
    const Icon = item.checked ? Check : item.icon;
    return (
      <button
        key={index}
        type="button"
        tabIndex={-1}
        role={item.checked === undefined ? "menuitem" : "menuitemcheckbox"}
        aria-checked={item.checked}
        aria-haspopup={item.items && "menu"}
        aria-expanded={item.items && submenu?.item === item}
        aria-keyshortcuts={item.shortcut}
        disabled={item.disabled || item.items?.length === 0}
        onClick={(event) => choose(item, event.currentTarget)}
        onPointerEnter={({ currentTarget: button }) => {
          if (submenu?.item !== item) button.focus();
          setSubmenu(item.items?.length ? { item, button } : null);
        }}
      >
        <span className="menu-icon">{Icon && <Icon size={14} aria-hidden />}</span>
        <span className="menu-label">{item.label}</span>
        {item.shortcut && <kbd aria-hidden>{item.shortcut}</kbd>}
        {item.items && <ChevronRight size={13} aria-hidden />}
      </button>
    );
  };

  const anchor = submenu?.button.getBoundingClientRect();
  return (
    <div
      ref={element}
      className="menu"
      popover="manual"
      role="menu"
      aria-label={label}
      tabIndex={-1}
      onKeyDown={onKeyDown}
    >
      {items.map((item, index) => (item === "separator" ? <hr key={index} /> : entry(item, index)))}
      {submenu && anchor && (
        <MenuList
          key={submenu.item.label}
          label={submenu.item.label}
          items={submenu.item.items ?? []}
          x={anchor.right}
          y={anchor.top - 5}
          flipX={anchor.left}
          onSideways={onSideways}
          onBack={() => {
            submenu.button.focus();
            setSubmenu(null);
          }}
        />
      )}
    </div>
  );
}

export function MenuHost() {
  const menu = useMenu((state) => state.menu);
  useEffect(() => {
    if (!menu) return;
    const closeIfOutside = ({ target }: PointerEvent) => {
      if (!(target as Element).closest(".menu, [role=menubar]")) closeMenu();
    };
    document.addEventListener("pointerdown", closeIfOutside, true);
    return () => document.removeEventListener("pointerdown", closeIfOutside, true);
  }, [menu]);
  // Outside an open modal dialog nothing can be clicked.
  const host = menu?.opener?.closest("dialog") ?? document.body;
  return menu && createPortal(<MenuList key={menu.label} {...menu} />, host);
}
