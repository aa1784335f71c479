import { decodeText } from "../../../ubus-bindings/text.ts";
import { retryAfter } from "../../net/backoff.ts";
import { explainFailure, serverOf } from "../../net/failure.ts";
import { formEncode } from "../../net/form.ts";
import type { Problem } from "../../problems/problem.ts";
import { trustOf } from "../../settings/read.ts";
import type { Device } from "../../sources/openwisp/client.ts";
import { cut, oneLine, withoutSecrets } from "../../text/cut.ts";
import type { HttpReply } from "../../world/http.ts";
import type { Task } from "../../world/task.ts";
import { mapTask } from "../../world/wait.ts";
import type { World } from "../../world/world.ts";
import { formatTime } from "./folders.ts";
import type { Waiting } from "./queue.ts";

export type Outcome =
  | { readonly kind: "delivered" }
  /** This sample will never be taken; the next may be. */
  | { readonly kind: "refused"; readonly problem: Problem }
  /** `retryAfter` is the server's wish, in milliseconds. No `status` means no answer. */
  | {
      readonly kind: "failed";
      readonly problem: Problem;
      readonly status?: number;
      readonly retryAfter?: number;
    };

const MAX_REPLY = 1024 * 1024;

/** Posts one sample. */
export function upload(world: World, controller: Device, sample: Waiting): Task<Outcome> {
  const { clock } = world;
  const { url, uuid, key } = controller;
  // A repeat after a lost reply books no traffic, and at the very same time would overwrite what
  // the first try booked. So the microseconds differ from try to try.
  const microseconds = String(Math.floor(clock.monotonic()) % 1000).padStart(3, "0");
  const time = formatTime(sample.takenAt, clock) + microseconds;
  const query = formEncode({ key, time, current: sample.current ? "true" : undefined });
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

function judge(reply: HttpReply, { url, key }: Device, wallNow: number): Outcome {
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
    status,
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
  return cut(oneLine(withoutSecrets(body.replace(/key=[^&\s]*/g, "key=***"), [key])), 300);
}
