import { Refusal } from "../problems/problem.ts";

const PARTS = /^(https?):\/\/([^/?#]*@)?([^/?#]*)([^?#]*)/i;
const HOST = /^(?:[\w-]+(?:\.[\w-]+)*\.?|\[[\da-f.]*:[\da-f:.]+(?:%[\w.-]+)?\])(?::(\d+))?$/i;
const BARE_IPV6 = /^[\da-f]*:[\da-f]*:[\da-f:.]*$/i;
/** A scheme, also a mistyped or foreign one. */
const ANY_SCHEME = /^(?:[a-z]*:\/+|https?\/\/|https?:(?!\d+(?:\/|$))|\/\/)/i;
/** Pages and calls that people copy from a browser. What comes before them is the controller. */
const ENDING =
  /\/(?:admin|_|api\/v1|controller\/(?:device|register|checksum|download-config))(?:\/.*)?$/;

/**
 * The controller's base URL, with no slash at the end, from what a person typed or pasted. It may
 * hold a user and password, so show it only through `withoutCredentials`.
 *
 * Where a guess could send the secret to the wrong place, or in the clear, this throws a Refusal
 * that offers the likely URL.
 */
export function normaliseUrl(typed: string): string {
  const text = typed.trim();
  const reading = interpret(text);
  if ("url" in reading) return reading.url;
  const guess = interpret(repair(text));
  const advice =
    "url" in guess ? `did you mean ${guess.url}` : "does it look like https://openwisp.example.com";
  // The typed text is never repeated: it may hold a password, or be a secret in the wrong place.
  throw new Refusal("bad-settings", `The controller's URL ${reading.fault}; ${advice}?`);
}

/** The URL as logs and messages may show it. */
export function withoutCredentials(url: string): string {
  return url.replace(/\/\/.*@/s, "//");
}

/** The same for a URL with a query, which may hold a token. */
export function shownUrl(url: string): string {
  return withoutCredentials(url.replace(/\?[^@]*$/, "")).replace(/\?.*/, "");
}

function interpret(text: string): { url: string } | { fault: string } {
  if (text.length > 2048) return { fault: "is too long" };
  const parts = PARTS.exec(text);
  if (!parts) return { fault: "does not start with https:// or http://" };
  const [, scheme = "", credentials = "", host = "", typedPath = ""] = parts;
  const path = typedPath.replace(/\/+/g, "/");
  const base = path.replace(ENDING, "").replace(/(?:\/controller)*\/?$/, "");
  // Such an @ is likely the end of a password, whose start would be taken for the host.
  const tail = ENDING.test(path) ? base : text.slice(`${scheme}://${credentials}`.length);
  if (tail.includes("@")) {
    return { fault: "has an @ after its host (in a password, write / ? # as %2F %3F %23)" };
  }
  const url = `${scheme.toLowerCase()}://${credentials}${host.replace(/^[^%]*/, (name) => name.toLowerCase())}${base}`;
  if (/\s/.test(url)) return { fault: "has a space in it" };
  if (/[^!-~]|["<>\\]/.test(url)) {
    return { fault: "has a character that URLs cannot hold (give a host name in its xn-- form)" };
  }
  const fault = hostFault(host);
  return fault ? { fault } : { url };
}

function hostFault(host: string): string | undefined {
  if (BARE_IPV6.test(host)) return "needs brackets around its IPv6 address";
  const match = HOST.exec(host);
  if (!match) return "has no valid host and port";
  const port = Number(match[1] ?? 443);
  return port < 1 || port > 65535 ? "has a port outside 1 to 65535" : undefined;
}

/** The likeliest meaning of a faulty URL, without any credentials. */
function repair(text: string): string {
  const tidy = text
    .slice(0, 2048)
    .replace(/[\s"'<>\u200b\u2018-\u201d]/g, "")
    .replaceAll("\\", "/");
  const rest = tidy.replace(ANY_SCHEME, "").replace(/^.*@/, "");
  const [host = ""] = rest.split(/[/?#]/, 1);
  // A lone long word is more likely the shared secret than a host name.
  if (text.length > 2048 || /^[^.:/]{16,}$/.test(tidy)) return "";
  const scheme = /^http[:/]/i.test(tidy) ? "http" : "https";
  return `${scheme}://${BARE_IPV6.test(host) ? `[${host}]` : host}${rest.slice(host.length)}`;
}
