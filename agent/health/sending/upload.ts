import { decodeText } from "../../../ubus-bindings/text.ts";
import { retryAfter } from "../../net/backoff.ts";
import { explainFailure, serverOf } from "../../net/failure.ts";
import { formEncode } from "../../net/form.ts";
import type { Problem } from "../../problems/problem.ts";
import { trustOf } from "../../settings/read.ts";
import type { ControllerSettings } from "../../settings/settings.ts";
import type { HttpReply } from "../../world/http.ts";
import type { Task } from "../../world/task.ts";
import { mapTask } from "../../world/wait.ts";
import type { World } from "../../world/world.ts";
import type { Waiting } from "./queue.ts";

export type Registered = ControllerSettings &
  Required<Pick<ControllerSettings, "url" | "uuid" | "key">>;

export type Outcome =
  | { readonly kind: "delivered" }
  /** This sample will never be taken; the next may be. */
  | { readonly kind: "refused"; readonly problem: Problem }
  /** `retryAfter` is the server's wish, in milliseconds. */
  | { readonly kind: "failed"; readonly problem: Problem; readonly retryAfter?: number };

const MAX_REPLY = 1024 * 1024;

export function isRegistered(controller: ControllerSettings): controller is Registered {
  return Boolean(controller.url && controller.uuid && controller.key);
}

/** Posts one sample. `current` tells the server that no newer one is waiting. */
export function upload(
  world: World,
  controller: Registered,
  sample: Waiting,
  current: boolean,
): Task<Outcome> {
  const { clock } = world;
  const { url, uuid, key } = controller;
  const time = formatTime(clock.wall() - (clock.monotonic() - sample.takenAt));
  const query = formEncode({ key, time, current: current ? "true" : undefined });
  const request = world.http.request({
    url: `${url}/api/v1/monitoring/device/${uuid}/?${query}`,
    body: sample.json,
    headers: { "Content-Type": "application/json", Accept: "application/json" },
    trust: trustOf(controller),
    connectTimeout: controller.connect_timeout * 1000,
    timeout: controller.max_time * 1000,
    maxBytes: MAX_REPLY,
  });
  return mapTask(request, (result) =>
    result.kind === "reply"
      ? judge(result, controller, clock.wall())
      : { kind: "failed", problem: explainFailure(result, url, clock.wall()) },
  );
}

/** `DD-MM-YYYY_HH:MM:SS.ffffff`, in UTC. */
export function formatTime(wall: number): string {
  const iso = new Date(Math.max(0, Math.round(wall))).toISOString();
  return `${iso.replace(/^(\d+)-(\d+)-(\d+)T(.*)Z$/, "$3-$2-$1_$4")}000`;
}

function judge(reply: HttpReply, { url, key }: Registered, wallNow: number): Outcome {
  const { status } = reply;
  const body = decodeText(reply.body.subarray(0, 4096));
  // No controller header comes on this path, but a captive portal gives itself away by its page.
  const isPage = /^\s*</.test(body);
  if (status >= 200 && status < 300 && !isPage) return { kind: "delivered" };
  const server = serverOf(url);
  if (status === 400 || status === 413) {
    const reason = isPage ? "" : quote(body, key);
    const message = `${server} refused a health sample, which was dropped (HTTP ${status}${reason && `: ${reason}`})`;
    return { kind: "refused", problem: { code: "health-refused", message } };
  }
  return {
    kind: "failed",
    problem: explainStatus(status, server),
    retryAfter: retryAfter(reply, wallNow),
  };
}

function explainStatus(status: number, server: string): Problem {
  const answer = `${server} answered a health sample with HTTP ${status}`;
  if (status === 403) return { code: "key-refused", message: `${answer}: the key is wrong` };
  if (status === 404) {
    const cause = "it has no monitoring module, or this device is unknown or deactivated";
    return { code: "health-refused", message: `${answer}: ${cause}` };
  }
  if (status === 429 || status >= 500) return { code: "controller-busy", message: answer };
  return { code: "not-controller", message: `${answer}, and not as a controller would` };
}

/** The server's words as one short line. It may echo the request, so the key is taken out. */
function quote(body: string, key: string): string {
  const masked = body.replace(/key=[^&\s]*/g, "key=***").replaceAll(key, "***");
  return masked
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim()
    .slice(0, 300);
}
