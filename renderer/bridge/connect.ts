import type { Bridge } from "../../core/api/bridge";
import type { ApiEvent, Method, Reply, RequestOf, ResponseOf } from "../../core/api/contract";
import { fromBytes, QUIT_CODE, toBytes, type CallMessage, type HostMessage } from "../../core/api/wire";

declare global {
  interface Window {
    /** Set by Electron's preload. */
    readonly lodemap?: Bridge;
  }
}

const DISCONNECTED = {
  code: "disconnected",
  message: "Lodemap has stopped. Every finished change is saved: close this window and start Lodemap again.",
};

/** One socket carries calls and events, so they keep their order and a long job holds up no other call. */
function socketBridge(socket: WebSocket): Bridge {
  const waiting = new Map<number, (reply: Reply<unknown>) => void>();
  const listeners = new Set<(event: ApiEvent) => void>();
  let lastId = 0;

  socket.addEventListener("message", ({ data }: MessageEvent<ArrayBuffer>) => {
    const message = fromBytes(new Uint8Array(data)) as HostMessage;
    if ("event" in message) return listeners.forEach((listener) => listener(message.event));
    waiting.get(message.id)?.(message.reply);
    waiting.delete(message.id);
  });
  socket.addEventListener("close", ({ code }) => {
    if (code === QUIT_CODE) window.close();
    for (const settle of waiting.values()) settle({ ok: false, problem: DISCONNECTED });
    waiting.clear();
  });

  return {
    call: <M extends Method>(method: M, request: RequestOf<M>) =>
      new Promise<Reply<ResponseOf<M>>>((resolve) => {
        if (socket.readyState !== WebSocket.OPEN) return resolve({ ok: false, problem: DISCONNECTED });
        const message: CallMessage = { id: ++lastId, method, request };
        socket.send(toBytes(message));
        waiting.set(message.id, resolve as (reply: Reply<unknown>) => void);
      }),
    listen(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}

/** The way to the main process, under either host. */
export function connect(): Promise<Bridge> {
  if (window.lodemap) return Promise.resolve(window.lodemap);
  // The page's own folder is the launch's secret.
  const socket = new WebSocket(new URL("socket", location.href).href.replace(/^http/, "ws"));
  socket.binaryType = "arraybuffer";
  return new Promise((resolve, reject) => {
    socket.addEventListener("open", () => resolve(socketBridge(socket)));
    socket.addEventListener("error", () => reject(new Error(DISCONNECTED.message)));
  });
}
