/** A web server with signed documents on it, for the simulator or for a real socket. */
import { createHash } from "node:crypto";
import { formatPublicKey, formatSignature, type SecretKey } from "../../agent/usign/formats.ts";
import { publicKeyOf, sign } from "../../agent/usign/signing.ts";
import { type Outcome, plainReply, type Request } from "./controller/messages.ts";
import { section } from "./router/settings.ts";

export const keyNumber = (n: number): SecretKey => ({
  id: `${n}`.repeat(16),
  seed: new Uint8Array(32).fill(n),
});
export const KEY = keyNumber(1);
export const KEY_PATH = "/etc/fleet.pub";

export const publicText = (key: SecretKey): string => formatPublicKey(publicKeyOf(key));
export const signatureOf = (text: string, key = KEY): string =>
  formatSignature(sign(Buffer.from(text), key));

/** A document for any router, unless `belay` says otherwise. */
export function documentOf(serial: number, content: object, belay: object = {}): string {
  return `${JSON.stringify({ belay: { serial, devices: ["*"], ...belay }, ...content }, null, 2)}\n`;
}

/** The files that put a router on this source. */
export function staticSettings(url: string, more: object = {}): Record<string, string> {
  const main = section("belay", "main", { source: "static", static_url: url, ...more });
  return {
    "/etc/config/belay": `${main}\tlist trusted_key '${KEY_PATH}'\n`,
    [KEY_PATH]: publicText(KEY),
  };
}

export class StaticSite {
  /** By decoded path. */
  readonly files = new Map<string, string>();
  /** Each as `status path`. */
  readonly answers: string[] = [];
  hasEtags = true;
  /** Answers in the site's place, if it gives anything. */
  intercept: ((request: Request) => Outcome | undefined) | undefined;

  publish(path: string, text: string, key = KEY): void {
    this.files.set(path, text).set(`${path}.sig`, signatureOf(text, key));
  }

  handle(request: Request): Outcome {
    const { pathname } = new URL(request.url, "http://127.0.0.1");
    const outcome = this.intercept?.(request) ?? this.#serve(decodeURIComponent(pathname), request);
    this.answers.push(`${typeof outcome === "string" ? outcome : outcome.status} ${pathname}`);
    return outcome;
  }

  #serve(path: string, { headers }: Request): Outcome {
    const text = this.files.get(path);
    if (text === undefined) return plainReply(404);
    if (!this.hasEtags) return plainReply(200, text);
    const etag = `"${createHash("sha1").update(text).digest("hex")}"`;
    return headers?.["if-none-match"] === etag ? plainReply(304) : plainReply(200, text, { etag });
  }
}
