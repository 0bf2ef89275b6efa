import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { openWindow, windowCommands } from "../../main/browser/open-window";
import { READY_LINE } from "../../main/electron/channels";
import { connectClient, LAUNCHER, ROOT, startHost, temporaryFolder } from "../support/host.js";

let folder;
beforeEach(() => void (folder = temporaryFolder()));
afterEach(() => rmSync(folder, { recursive: true, force: true }));

function write(path, text) {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), text, { mode: 0o755 });
  return join(folder, path);
}

test("--version and --help answer", () => {
  const output = (flag) => execFileSync(process.execPath, [LAUNCHER, flag], { encoding: "utf8" });
  expect(output("--version").trim()).toBe(JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).version);
  expect(output("--help")).toMatch(/--no-window.*run \[options\] <recipe>/s);
});

test("preferences outlive a launch, and quitting leaves no scratch files", async () => {
  for (const expected of [{}, { theme: "dark" }]) {
    const host = await startHost({ home: folder });
    const { call } = await connectClient(host.url);
    expect((await call("app.info")).preferences).toEqual(expected);
    await call("app.setPreference", { key: "theme", value: "dark" });
    await call("project.openSample", { id: "murchison" });
    await call("app.quit");
    expect(await host.exited).toBe(0);
    expect(readdirSync(join(folder, "scratch"))).toEqual([]);
  }
});

test.skipIf(process.platform === "win32")("Ctrl+C during an export leaves no draft", async () => {
  const steps = [{ op: "export", as: "file", input: "x", path: "x.tif", cellSize: 1 }];
  const recipe = write("job.json", JSON.stringify({ studyArea: [0, 0, 20_000, 20_000], steps }));
  const child = spawn(process.execPath, [LAUNCHER, "run", recipe], { stdio: "ignore" });
  const exited = once(child, "exit");
  try {
    await vi.waitFor(() => expect(readdirSync(folder).length).toBeGreaterThan(1), { timeout: 30_000 });
  } finally {
    child.kill("SIGINT");
  }
  expect([(await exited)[0], readdirSync(folder)]).toEqual([130, ["job.json"]]);
});

describe.skipIf(process.platform === "win32")("with stand-ins for Electron and the browser", () => {
  /** A copy of the built application whose Electron binary is this script, or absent. Returns how to start it. */
  function install(electronScript) {
    for (const part of ["bin", "out/main", "package.json"])
      cpSync(join(ROOT, part), join(folder, part), { recursive: true });
    write("node_modules/electron/package.json", "{}");
    symlinkSync(join(ROOT, "node_modules/better-sqlite3"), join(folder, "node_modules/better-sqlite3"));
    if (electronScript) {
      write("node_modules/electron/path.txt", "electron");
      write("node_modules/electron/dist/electron", `#!/bin/sh\n${electronScript}`);
    }
    const browser = write("browser", `#!/bin/sh\necho "$@" > "$0.part" && mv "$0.part" "$0.arguments"`);
    const command = [process.execPath, join(folder, "bin/lodemap.cjs")];
    return { home: join(folder, "home"), command, args: [], env: { LODEMAP_BROWSER: browser } };
  }

  test.each([
    [null, /Electron binary is not installed/],
    ["echo 'libgtk is missing' >&2; exit 127", /Electron did not start.*libgtk is missing/],
  ])(
    "without Electron it says why, opens a browser window, and quits when that has closed (%#)",
    async (script, why) => {
      const host = await startHost(install(script));
      try {
        const flags = await vi.waitFor(() => readFileSync(join(folder, "browser.arguments"), "utf8"), {
          timeout: 30_000,
        });
        expect(host.errors()).toMatch(why);
        expect(flags).toMatch(/^--app=http:\/\/127\.0\.0\.1:\d+\/.*--host-resolver-rules=MAP/);
        expect(flags).not.toContain(host.url);
        (await connectClient(host.url)).disconnect();
        expect(await host.exited).toBe(0);
      } finally {
        await host.stop();
      }
    },
  );

  test("an Electron that starts gets the project, and no browser opens", () => {
    const { command, env } = install(`echo "$@" > "${folder}/electron.arguments"; echo "${READY_LINE}"`);
    execFileSync(command[0], [command[1], "a b.lodemap"], { cwd: folder, env: { ...process.env, ...env } });
    expect(readFileSync(join(folder, "electron.arguments"), "utf8")).toBe(
      `${folder} --lodemap-project=${folder}/a b.lodemap\n`,
    );
    expect(existsSync(join(folder, "browser.arguments"))).toBe(false);
  });

  test("a browser that fails gives way to the next, and the default browser comes last", async () => {
    const programs = [
      write("bin/chromium", "#!/bin/sh\nexit 1"),
      write("bin/microsoft-edge", '#!/bin/sh\ntouch "$0.ran"'),
    ];
    const commands = windowCommands("profile", { platform: "linux", env: { PATH: join(folder, "bin") } });
    expect(commands.map(({ program }) => program)).toEqual([...programs, "xdg-open"]);
    const never = new Promise(() => undefined);
    expect(await openWindow(commands.slice(0, 1), () => "page", never)).toBe(false);
    expect(await openWindow(commands.slice(0, 2), () => "page", never)).toBe(true);
    expect(existsSync(`${programs[1]}.ran`)).toBe(true);
  });
});

test.each([
  ["", true],
  ["true", false],
])("a failed fetch of Electron does not fail the install (CI=%s)", (CI, tried) => {
  write(
    "node_modules/electron/install.js",
    'require("node:fs").writeFileSync(__dirname + "/tried", ""); process.exit(1);',
  );
  copyFileSync(join(ROOT, "scripts/fetch-electron.cjs"), join(folder, "fetch-electron.cjs"));
  const output = execFileSync(process.execPath, [join(folder, "fetch-electron.cjs")], {
    env: { CI },
    encoding: "utf8",
  });
  expect([existsSync(join(folder, "node_modules/electron/tried")), /browser window/.test(output)]).toEqual([
    tried,
    tried,
  ]);
});
