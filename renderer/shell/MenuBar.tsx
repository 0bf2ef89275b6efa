import { useEffect, useRef } from "react";
import { useCommandState } from "../commands/controls";
import { MENU_TITLES, menuItems, nativeMenus } from "../commands/menus";
import { nativeShell } from "../state/api";
import { useSession } from "../state/project";
import { closeMenu, openMenu, useMenu } from "../ui/Menu";

function openBarMenu(index: number): void {
  const title = MENU_TITLES[(index + MENU_TITLES.length) % MENU_TITLES.length];
  const button = document.getElementById(`menu-${title}`);
  if (button) openMenu(title, menuItems(title), button, (step) => openBarMenu(MENU_TITLES.indexOf(title) + step));
}

/** F10 opens the first menu, and Alt with an initial opens that one. */
function onMenuKey(event: KeyboardEvent): void {
  const withAlt = event.altKey && !event.ctrlKey && !event.metaKey;
  const index =
    event.key === "F10" && !event.shiftKey
      ? 0
      : MENU_TITLES.findIndex((title) => withAlt && title[0] === event.key.toUpperCase());
  if (index < 0 || document.querySelector("dialog:modal")) return;
  event.preventDefault();
  openBarMenu(index);
}

export function MenuBar() {
  const open = useMenu(({ menu }) => (menu?.onSideways ? menu.label : undefined));
  const title = useSession((session) => session.project?.title);
  const place = useSession(({ project }) => (project?.untitled ? "not saved under a name yet" : project?.path));
  useEffect(() => {
    window.addEventListener("keydown", onMenuKey, true);
    return () => window.removeEventListener("keydown", onMenuKey, true);
  }, []);
  return (
    <div className="menu-bar">
      <div role="menubar" aria-label="Menus">
        {MENU_TITLES.map((name, index) => (
          <button
            key={name}
            id={`menu-${name}`}
            type="button"
            role="menuitem"
            aria-haspopup="menu"
            aria-expanded={open === name}
            tabIndex={index === 0 ? 0 : -1}
            onMouseDown={(event) => event.preventDefault()}
            onClick={() => (open === name ? closeMenu() : openBarMenu(index))}
            onPointerEnter={() => open && open !== name && openBarMenu(index)}
          >
            {name}
          </button>
        ))}
      </div>
      {title && (
        <span className="clip project-title">
          {title} <span className="faint">· {place}</span>
        </span>
      )}
    </div>
  );
}

/** Keeps the Electron shell's menus in step with the commands. */
export function NativeMenus() {
  const sent = useRef("");
  useCommandState();
  useEffect(() => {
    const menus = nativeMenus();
    if (JSON.stringify(menus) !== sent.current) nativeShell()?.setMenu(menus);
    sent.current = JSON.stringify(menus);
  });
  return null;
}
