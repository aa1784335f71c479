/** The doctor's one request to the controller, and how far it got. */
import { explainFailure } from "../net/failure.ts";
import type { ProblemCode } from "../problems/catalog.ts";
import type { Problem } from "../problems/problem.ts";
import { trustOf } from "../settings/read.ts";
import { asDevice, fetchChecksum, type Server } from "../sources/openwisp/client.ts";
import type { HttpRequest, HttpResult } from "../world/http.ts";
import type { Task } from "../world/task.ts";
import { mapTask } from "../world/wait.ts";
import type { World } from "../world/world.ts";
import type { CheckName } from "./finding.ts";

/** Milliseconds, whatever the settings allow: a person or a web page is waiting. */
const LIMITS = { connectTimeout: 10_000, timeout: 15_000 };

const STAGES: { readonly [code in ProblemCode]?: CheckName } = {
  "dns-failed": "dns",
  unreachable: "route",
  "tls-failed": "tls",
  "clock-wrong": "clock",
};

export interface Contact {
  /** With neither this nor a problem, a server answered but was not asked about this device. */
  readonly checksum?: string | undefined;
  readonly problem?: Problem | undefined;
  /** The check that the problem belongs to. */
  readonly stage?: CheckName | undefined;
  /** By the reply's `Date`; NaN without one. */
  readonly serverTime: number;
}

export type Ask = typeof ask;

export async function contact(
  world: World,
  server: Server,
  managementIp: string | undefined,
  asking: Ask = ask,
): Promise<Contact> {
  let seen: HttpResult | undefined;
  const request = (wanted: HttpRequest): Task<HttpResult> => {
    const connectTimeout = Math.min(wanted.connectTimeout, LIMITS.connectTimeout);
    const timeout = Math.min(wanted.timeout, LIMITS.timeout);
    const task = world.http.request({ ...wanted, connectTimeout, timeout, fresh: true });
    return mapTask(task, (result) => {
      seen = result;
      return result;
    });
  };

  const { problem, checksum } = await asking({ ...world, http: { request } }, server, managementIp);
  const serverTime = Date.parse((seen?.kind === "reply" && seen.headers.get("date")) || "");
  // A server that took the connection, and then hung up or kept silent, was reached.
  const wasReached =
    seen?.kind === "failure" && /^(?:Operation timed|Empty reply)/.test(seen.detail);
  const stage = problem && ((!wasReached && STAGES[problem.code]) || "controller");
  return { problem, checksum, stage, serverTime };
}

/**
 * Asks for the checksum where that alters nothing on the server. Before registration, or while the
 * management address is missing and the call would erase it there, fetches a page instead.
 */
async function ask(
  world: World,
  server: Server,
  managementIp: string | undefined,
): Promise<Pick<Contact, "problem" | "checksum">> {
  const device = asDevice(server);
  if (device && (managementIp || !device.management_interface)) {
    const answer = await fetchChecksum(world, device, { managementIp }).result;
    return answer.ok ? { checksum: answer.value } : { problem: answer.problem };
  }
  const url = `${server.url}/controller/`;
  const page = await world.http.request({
    url,
    trust: trustOf(server),
    maxBytes: 65_536,
    ...LIMITS,
  }).result;
  const isAnswered = page.kind === "reply" || page.cause === "too-large";
  return isAnswered ? {} : { problem: explainFailure(page, url, world.clock.wall()) };
}
