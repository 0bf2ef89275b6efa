import { join } from "node:path";
import { version } from "../package.json";

export const VERSION: string = version;

/** Where the built application's parts lie. */
export interface Installation {
  readonly root: string;
  readonly worker: string;
  readonly preload: string;
  readonly renderer: string;
  readonly resources: string;
}

/** From the folder of a built entry file. Only an entry knows it: the bundler moves shared code elsewhere. */
export function installationAround(entryFolder: string): Installation {
  const root = join(entryFolder, "../..");
  return {
    root,
    worker: join(root, "out/main/worker.js"),
    preload: join(root, "out/preload/index.cjs"),
    renderer: join(root, "out/renderer"),
    // An installer's archive holds the code. Data need real paths, for the system's file dialogs and for reading by range.
    resources: join(root.replace(/app\.asar$/, "app.asar.unpacked"), "resources"),
  };
}
