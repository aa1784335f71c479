// Between the agent's requests and results, and libcurl's.
import type { HttpOutcome } from "belay:host";
import { decodeText, encodeText } from "../../ubus-bindings/text.ts";
import type { HttpFailure, HttpFailureCause, HttpRequest, HttpResult } from "../world/http.ts";

/** CURLcode numbers, which libcurl never changes. */
const CODES: readonly (readonly [HttpFailureCause, readonly number[]])[] = [
  ["url", [1, 3]],
  ["dns", [5, 6]],
  ["connect", [7]],
  ["timeout", [28]],
  ["certificate", [51, 60, 83]],
  ["trust", [77]],
  ["tls", [35, 53, 54, 58, 59, 66, 80, 98]],
  ["too-large", [63, 100]],
];

export function failure(cause: HttpFailureCause, detail: string): HttpFailure {
  return { kind: "failure", cause, detail };
}

/** Why the request must not be sent, if so. The detail leaves out values, which may be secret. */
export function refusal({ url, headers = {} }: HttpRequest): HttpFailure | undefined {
  if (!/^https?:\/\//i.test(url)) return failure("url", "The URL must begin http:// or https://");
  if (/[\0- ]/.test(url)) return failure("url", "The URL holds a space or a control character");
  for (const [name, value] of Object.entries(headers)) {
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name) || /[\0\r\n]/.test(value)) {
      return failure("other", `The header ${JSON.stringify(name)} holds a forbidden character`);
    }
  }
  return undefined;
}

export function headerLines({ headers = {} }: HttpRequest): Uint8Array[] {
  // To libcurl, "Name:" removes a header of its own and "Name;" sends an empty one.
  const lines = new Map([
    ["expect", "Expect:"],
    ["user-agent", `User-Agent: belay/${BELAY_VERSION}`],
  ]);
  for (const [name, value] of Object.entries(headers)) {
    lines.set(name.toLowerCase(), value.trim() === "" ? `${name};` : `${name}: ${value}`);
  }
  return [...lines.values()].map(encodeText);
}

export function resultOf({ code, detail, status, head, body }: HttpOutcome): HttpResult {
  if (code === 0) return { kind: "reply", status, headers: parseHeaders(decodeText(head)), body };
  // libcurl calls a silent DNS server a timeout like any other.
  if (detail.startsWith("Resolving timed out")) return failure("dns", detail);
  return failure(CODES.find(([, codes]) => codes.includes(code))?.[0] ?? "other", detail);
}

/** A repeated header's values are joined with commas. */
function parseHeaders(head: string): Map<string, string> {
  const headers = new Map<string, string>();
  const isFolded = head.includes("\n ") || head.includes("\n\t");
  const lines = (isFolded ? head.replace(/\r?\n[ \t]+/g, " ") : head).split("\n");
  for (const line of lines.slice(1)) {
    const colon = line.indexOf(":");
    if (colon < 1) continue;
    const name = line.slice(0, colon).toLowerCase();
    const value = line.slice(colon + 1).trim();
    headers.set(name, headers.has(name) ? `${headers.get(name)}, ${value}` : value);
  }
  return headers;
}
