import type { ApiEvent, Method, Reply, RequestOf, ResponseOf } from "./contract";

export interface FilePickerOptions {
  readonly title: string;
  readonly mode: "open" | "open-several" | "save";
  /** Extensions have no dot. */
  readonly filters: readonly { readonly name: string; readonly extensions: readonly string[] }[];
  readonly defaultPath?: string;
}

export type MenuEntry =
  | { readonly type: "separator" }
  | { readonly type: "submenu"; readonly label: string; readonly entries: readonly MenuEntry[] }
  | {
      readonly type: "command";
      readonly id: string;
      readonly label: string;
      /** Such as "Ctrl+Shift+V". Menus only show it: the window handles the keys. */
      readonly shortcut?: string;
      readonly enabled: boolean;
      readonly checked?: boolean;
    };

/** What only the Electron shell has. In a browser window the page draws its own menus and file picker. */
export interface NativeShell {
  /** No paths if the user cancelled. */
  pickFiles(options: FilePickerOptions): Promise<string[]>;
  setMenu(menus: readonly MenuEntry[]): void;
  /** The path of a dropped File, or "" if it is not on disk. */
  pathOf(file: Blob): string;
}

/** How the window talks to the main process. Electron's preload offers it as `window.lodemap`. */
export interface Bridge {
  call<M extends Method>(method: M, request: RequestOf<M>): Promise<Reply<ResponseOf<M>>>;
  /** Returns a function that stops the listening. */
  listen(listener: (event: ApiEvent) => void): () => void;
  readonly native?: NativeShell;
}
