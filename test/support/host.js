import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { WebSocket } from "ws";
import { fromBytes, toBytes } from "../../core/api/wire.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const LAUNCHER = join(ROOT, "bin/lodemap.cjs");

export const samplePath = (...parts) => join(ROOT, "resources/samples", ...parts);
export const temporaryFolder = () => realpathSync(mkdtempSync(join(tmpdir(), "lodemap-test-")));

/** A reply's value, or else an error thrown with its problem's fields. */
export function valueOf(reply) {
  if (reply.ok) return reply.value;
  throw Object.assign(new Error(reply.problem.message), reply.problem);
}

/** Starts the built application and waits for its address. `command` can wrap it, as in a shell with limits. */
export async function startHost({ home, args = ["--no-window"], env = {}, command = [process.execPath, LAUNCHER] }) {
  const child = spawn(command[0], [...command.slice(1), ...args], {
    env: { ...process.env, LODEMAP_HOME: home, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  let errors = "";
  child.stderr.on("data", (text) => (errors += text));
  const exited = once(child, "exit").then(([code]) => code);
  const url = await new Promise((resolve, reject) => {
    createInterface(child.stdout).on("line", (line) => /http:\S+/.test(line) && resolve(line.match(/http:\S+/)[0]));
    exited.then(() => reject(new Error(`Lodemap did not start:\n${errors}`)));
  });
  return {
    url,
    pid: child.pid,
    exited,
    /** All that it has written to standard error. */
    errors: () => errors,
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return exited;
    },
  };
}

/** Speaks to the application as a window does. */
export async function connectClient(url) {
  const socket = new WebSocket(`${url.replace(/^http/, "ws")}socket`, { maxPayload: 0 });
  const waiting = new Map();
  const events = [];
  const gone = { ok: false, problem: { code: "disconnected", message: "The application has gone." } };
  let lastId = 0;
  socket.on("message", (data) => {
    const { id, reply, event } = fromBytes(data);
    if (event) events.push(event);
    waiting.get(id)?.(reply);
    waiting.delete(id);
  });
  socket.on("close", () => waiting.forEach((settle) => settle(gone)));
  await once(socket, "open");
  socket.on("error", () => socket.terminate());

  async function call(method, request = {}) {
    const reply = await new Promise((settle) => {
      if (socket.readyState !== WebSocket.OPEN) return settle(gone);
      waiting.set(++lastId, settle);
      socket.send(toBytes({ id: lastId, method, request }));
    });
    return valueOf(reply);
  }
  return { call, events, disconnect: () => socket.close() };
}
