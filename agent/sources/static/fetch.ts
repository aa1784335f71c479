/** The two requests of the static source. Nothing that they bring is trusted yet. */
import { decodeText } from "../../../ubus-bindings/text.ts";
import { retryAfter } from "../../net/backoff.ts";
import { explainFailure } from "../../net/failure.ts";
import { trustOf } from "../../settings/read.ts";
import { shownUrl } from "../../settings/url.ts";
import { cut, oneLine } from "../../text/cut.ts";
import type { HttpReply } from "../../world/http.ts";
import { type Flag, unless } from "../../world/wait.ts";
import type { World } from "../../world/world.ts";
import type { Answer } from "../poll.ts";
import { type Place, signatureUrl } from "./place.ts";

export const LARGEST_DOCUMENT = 1024 * 1024;
/** Far more than any signature file, even in UTF-16. */
const LARGEST_SIGNATURE = 4096;

export interface Asker {
  readonly world: World;
  readonly stop: Flag;
  /** With no connection, DNS answer or TLS session kept from before. */
  readonly fresh?: boolean;
}

/** The reply is a 200, or with an `etag` perhaps a 304. */
export async function fetchDocument(
  { world, stop, fresh }: Asker,
  { url, settings: { controller } }: Place,
  etag?: string,
): Promise<Answer<HttpReply>> {
  const reply = await unless(
    stop,
    world.http.request({
      url,
      headers: { "Cache-Control": "no-cache", ...(etag && { "If-None-Match": etag }) },
      trust: trustOf(controller),
      connectTimeout: controller.connect_timeout * 1000,
      timeout: controller.max_time * 1000,
      maxBytes: LARGEST_DOCUMENT,
      fresh,
    }),
  );
  const now = world.clock.wall();
  if (reply.kind === "failure") return { ok: false, problem: explainFailure(reply, url, now) };
  const { status, headers, body } = reply;
  const isPage = status === 200 && /^\s*</.test(decodeText(body.subarray(0, 64)));
  if (status === 200 ? !isPage : status === 304 && etag) return { ok: true, value: reply };

  const location = headers.get("location");
  const redirect = location ? `, a redirect to ${cut(oneLine(shownUrl(location)), 200)}` : "";
  const what = isPage ? "a web page, as a captive portal does" : `HTTP ${status}${redirect}`;
  const code = status === 429 || status >= 500 ? "controller-busy" : "no-document";
  const problem = { code, message: `${shownUrl(url)} answered with ${what}` } as const;
  return { ok: false, problem, status, retryAfter: retryAfter(reply, now) };
}

/** Gives the file in the lossless form of text, and nothing when the server has none. */
export async function fetchSignature(asker: Asker, place: Place): Promise<Answer<string>> {
  const answer = await fetchDocument(asker, { ...place, url: signatureUrl(place.url) });
  if (!answer.ok) return answer.status === 404 ? { ok: true, value: "" } : answer;
  return { ok: true, value: decodeText(answer.value.body.subarray(0, LARGEST_SIGNATURE)) };
}
