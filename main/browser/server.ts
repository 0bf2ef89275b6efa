import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { WebSocketServer, type WebSocket } from "ws";
import type { ApiEvent, Reply } from "../../core/api/contract";
import { fromBytes, QUIT_CODE, toBytes, type CallMessage, type HostMessage } from "../../core/api/wire";
import { toProblem } from "../../core/errors";
import { pageFile } from "../page-files";
import { Guard } from "./guard";

/** Dropped files come as one message. */
const LARGEST_MESSAGE = 2 ** 31 - 1;
const UNREADABLE_MESSAGE = 1007;

export interface ServerOptions {
  readonly pageFolder: string;
  call(method: unknown, request: unknown): Promise<Reply<unknown>>;
  /** Hears how many windows are connected, whenever that changes. */
  onWindows(count: number): void;
}

export interface LoopbackServer {
  readonly guard: Guard;
  emit(event: ApiEvent): void;
  close(): Promise<void>;
}

const send = (socket: WebSocket, message: HostMessage) => socket.send(toBytes(message));

async function answer(socket: WebSocket, data: Uint8Array, call: ServerOptions["call"]): Promise<void> {
  let id: number, reply: Reply<unknown>;
  try {
    const message = fromBytes(data) as CallMessage;
    id = message.id;
    reply = await call(message.method, message.request);
  } catch {
    return socket.close(UNREADABLE_MESSAGE);
  }
  try {
    send(socket, { id, reply });
  } catch (error) {
    send(socket, { id, reply: { ok: false, problem: toProblem(error) } });
  }
}

/** Serves the window's files and its socket on a free port of 127.0.0.1. */
export async function startServer({ pageFolder, call, onWindows }: ServerOptions): Promise<LoopbackServer> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const guard = new Guard((server.address() as AddressInfo).port);
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LARGEST_MESSAGE });

  async function respond(request: IncomingMessage, response: ServerResponse) {
    const refuse = (status: number, why: string) =>
      response.writeHead(status, { "Content-Type": "text/plain" }).end(why);
    const admission = guard.admit(request);
    if (!admission) return refuse(403, "Open the address that Lodemap printed when it started.");
    if (request.method !== "GET" && request.method !== "HEAD") return refuse(405, "Not allowed.");
    if ("redirect" in admission) return response.writeHead(303, { Location: admission.redirect }).end();
    const file = await pageFile(pageFolder, admission.route);
    return file ? response.writeHead(200, file.headers).end(file.bytes) : refuse(404, "Not found.");
  }
  server.on("request", (request, response) => void respond(request, response));

  server.on("upgrade", (request, stream, head) => {
    stream.on("error", () => stream.destroy());
    const admission = guard.admit(request);
    if (!admission || !("route" in admission) || admission.route !== "socket") {
      return void stream.end("HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n", () => stream.destroy());
    }
    sockets.handleUpgrade(request, stream, head, (socket) => {
      socket.on("message", (data) => void answer(socket, data as Buffer, call));
      socket.on("error", () => socket.terminate());
      socket.on("close", () => onWindows(sockets.clients.size));
      onWindows(sockets.clients.size);
    });
  });

  return {
    guard,
    emit: (event) => sockets.clients.forEach((socket) => send(socket, { event })),
    async close() {
      for (const socket of sockets.clients) socket.close(QUIT_CODE);
      const impatience = setTimeout(() => sockets.clients.forEach((socket) => socket.terminate()), 1000);
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
      clearTimeout(impatience);
    },
  };
}
