import { once } from "node:events";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { afterAll, expect, test, vi } from "vitest";
import { WebSocket } from "ws";
import { startServer } from "../../main/browser/server";
import { connectClient, temporaryFolder } from "../support/host.js";

const folder = temporaryFolder();
mkdirSync(join(folder, "page"));
writeFileSync(join(folder, "page/index.html"), "the page");
writeFileSync(join(folder, "private.txt"), "not for the page");

const call = vi.fn(async (_method, value) => ({ ok: true, value }));
const server = await startServer({ pageFolder: join(folder, "page"), call, onWindows: () => undefined });
const { origin, hostname, port, pathname: secret } = new URL(server.guard.url);
afterAll(async () => {
  await server.close();
  rmSync(folder, { recursive: true });
});

async function get(path, headers = {}, method = "GET") {
  const [response] = await once(request({ hostname, port, path, headers, method }).end(), "response");
  return { status: response.statusCode, headers: response.headers, body: (await response.toArray()).join("") };
}

const REFUSED = [
  ["no secret", "/", {}],
  ["a wrong secret", `/${"a".repeat(secret.length - 2)}/`, {}],
  ["part of the secret", `${secret.slice(0, -2)}/`, {}],
  ["a foreign Host", secret, { host: `example.invalid:${port}` }],
  ["another port as Host", secret, { host: "127.0.0.1:1" }],
  ["a foreign Origin", secret, { origin: "https://example.invalid" }],
  ["another port as Origin", secret, { origin: "http://127.0.0.1:1" }],
  ["an opaque Origin", secret, { origin: "null" }],
];

test("the page is served on 127.0.0.1, under a policy that allows nothing from elsewhere", async () => {
  expect(hostname).toBe("127.0.0.1");
  const { status, body, headers } = await get(secret, { origin });
  expect([status, body]).toEqual([200, "the page"]);
  expect(headers["content-security-policy"]).toMatch(/^default-src 'self';.*frame-ancestors 'none'/);
});

test.each(REFUSED)("a request with %s gets neither a file nor a socket", async (_what, path, headers) => {
  const response = await get(`${path}index.html`, headers);
  expect(response.status).toBe(403);
  expect(JSON.stringify(response)).not.toContain(secret);
  await expect(once(new WebSocket(`ws://${hostname}:${port}${path}socket`, { headers }), "open")).rejects.toThrow(
    /403/,
  );
});

test.each(["../private.txt", "%2e%2e/private.txt", "..%2fprivate.txt", "..\\private.txt", "/private.txt"])(
  "the path %s does not lead out of the page's folder",
  async (path) => expect((await get(secret + path)).status).toBe(404),
);

test("nothing can be posted", async () => {
  expect((await get(secret, {}, "POST")).status).toBe(405);
});

test("the address on a browser's command line works once", async () => {
  const { pathname } = new URL(server.guard.ticketUrl());
  expect(pathname).not.toBe(secret);
  expect((await get(pathname)).headers.location).toBe(server.guard.url);
  expect((await get(pathname)).status).toBe(403);
});

test("an unreadable message costs only its own connection", async () => {
  const socket = new WebSocket(`ws://${hostname}:${port}${secret}socket`);
  await once(socket, "open");
  socket.send(Uint8Array.of(0xc1));
  await once(socket, "close");
  const sent = { values: Float64Array.of(NaN, 1e-300, -Infinity) };
  expect(await (await connectClient(server.guard.url)).call("echo", sent)).toEqual(sent);
});
