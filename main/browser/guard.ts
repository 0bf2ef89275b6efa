import { randomBytes, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";

const newSecret = () => randomBytes(24).toString("base64url");

function matches(given: string, secret: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(secret)];
  return a.length === b.length && timingSafeEqual(a, b);
}

export type Admission = { readonly route: string } | { readonly redirect: string } | null;

/** Decides who may speak to the loopback server: its own page, and no other page, program or user of the machine. */
export class Guard {
  readonly #secret = newSecret();
  readonly #host: string;
  #ticket: string | null = null;

  constructor(port: number) {
    this.#host = `127.0.0.1:${port}`;
  }

  /** The secret is in the path, not in a cookie, which a browser would show to every other port too. */
  get url(): string {
    return `http://${this.#host}/${this.#secret}/`;
  }

  /** An address that leads to `url` once. Other users can read a browser's command line, so it gets only this. */
  ticketUrl(): string {
    this.#ticket = newSecret();
    return `http://${this.#host}/${this.#ticket}/`;
  }

  /** Null refuses the request. The Host check defeats DNS rebinding, and the Origin check other pages. */
  admit({ headers, url = "" }: Pick<IncomingMessage, "headers" | "url">): Admission {
    if (headers.host !== this.#host) return null;
    if (headers.origin !== undefined && headers.origin !== `http://${this.#host}`) return null;
    const [, key = "", ...route] = url.split("?")[0].split("/");
    if (matches(key, this.#secret)) return route.length > 0 ? { route: route.join("/") } : { redirect: this.url };
    if (this.#ticket === null || !matches(key, this.#ticket)) return null;
    this.#ticket = null;
    return { redirect: this.url };
  }
}
