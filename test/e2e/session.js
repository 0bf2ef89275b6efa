import { rmSync } from "node:fs";
import { afterAll, afterEach, beforeAll } from "vitest";
import { launchApp, temporaryFolder } from "../support/app.js";

/**
 * One launch for all the tests of a file. The object gets the application's `page`, `call` and the rest before the
 * first test, and has a `folder` for files.
 */
export function sharedApp(options) {
  const session = { folder: temporaryFolder() };
  beforeAll(async () => {
    Object.assign(session, await launchApp(options));
    session.page.setDefaultTimeout(60_000);
  });
  afterEach(async () => {
    for (const toast of await session.page.locator(".toasts button").elementHandles())
      await toast.dispatchEvent("click");
  });
  afterAll(async () => {
    await session.close?.();
    rmSync(session.folder, { recursive: true, force: true });
  });
  return session;
}
