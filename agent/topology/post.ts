/** OpenWISP's endpoint for topologies of the "receive" strategy. */
import { decodeText } from "../../ubus-bindings/text.ts";
import { retryAfter } from "../net/backoff.ts";
import { explainFailure, serverOf } from "../net/failure.ts";
import { encodeValue } from "../net/form.ts";
import type { Problem } from "../problems/problem.ts";
import { trustOf } from "../settings/read.ts";
import type { ControllerSettings } from "../settings/settings.ts";
import { cut, oneLine, withoutSecrets } from "../text/cut.ts";
import type { HttpReply } from "../world/http.ts";
import type { Task } from "../world/task.ts";
import { mapTask } from "../world/wait.ts";
import type { World } from "../world/world.ts";
import type { Topology } from "./sections.ts";

/** Empty after a delivery. */
export interface Outcome {
  readonly problem?: Problem | undefined;
  /** The server's wish, in milliseconds. */
  readonly retryAfter?: number | undefined;
}

const CAUSES: Readonly<Record<number, string>> = {
  403: "the key is wrong",
  404: "it has no topology with this id and the strategy RECEIVE",
};

export function post(
  { http, clock }: World,
  controller: ControllerSettings,
  { id, key }: Topology,
  body: string,
): Task<Outcome> {
  const url = `${controller.url}/api/v1/network-topology/topology/${id}/receive/`;
  const request = http.request({
    url: `${url}?key=${encodeValue(key)}`,
    body,
    // The server refuses a charset.
    headers: { "Content-Type": "text/plain", Accept: "application/json" },
    trust: trustOf(controller),
    connectTimeout: controller.connect_timeout * 1000,
    timeout: controller.max_time * 1000,
    maxBytes: 1024 * 1024,
  });
  return mapTask(request, (result) =>
    result.kind === "reply"
      ? { problem: judge(result, serverOf(url), key), retryAfter: retryAfter(result, clock.wall()) }
      : { problem: explainFailure(result, url, clock.wall()) },
  );
}

function judge({ status, body }: HttpReply, server: string, key: string): Problem | undefined {
  const text = decodeText(body.subarray(0, 4096));
  // A captive portal gives itself away by its page.
  const isPage = /^\s*</.test(text);
  if (status >= 200 && status < 300 && !isPage) return undefined;
  const answer = `${server} answered with HTTP ${status}`;
  if (status === 429 || status >= 500) return { code: "controller-busy", message: answer };
  if (status < 400) return { code: "not-controller", message: `${answer}, not as OpenWISP would` };
  // The server may echo the request.
  const words = isPage ? "" : cut(oneLine(withoutSecrets(text, [key, encodeValue(key)])), 200);
  const cause = CAUSES[status] ?? words;
  return { code: "topology-refused", message: cause ? `${answer} (${cause})` : answer };
}
