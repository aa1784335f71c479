import type { HttpReply } from "../../../agent/world/http.ts";

export function reply(
  status: number,
  body: string | Uint8Array = "",
  headers: Record<string, string> = {},
): HttpReply {
  return {
    kind: "reply",
    status,
    headers: new Map(Object.entries(headers)),
    body: Buffer.from(body),
  };
}
