/** The five calls of the controller protocol. */
import { explainFailure, serverOf } from "../../net/failure.ts";
import { formEncode } from "../../net/form.ts";
import { trustOf } from "../../settings/read.ts";
import type { ControllerSettings } from "../../settings/settings.ts";
import type { HttpReply } from "../../world/http.ts";
import type { Task } from "../../world/task.ts";
import { mapTask } from "../../world/wait.ts";
import type { World } from "../../world/world.ts";
import type { Answer } from "../poll.ts";
import {
  type Call,
  interpret,
  type Registration,
  readChecksum,
  readRegistration,
  readReportResult,
} from "./replies.ts";

/** Settings that name a controller. */
export type Server = ControllerSettings & { readonly url: string };
/** Settings of a registered device. */
export type Device = Server & { readonly uuid: string; readonly key: string };

type Fields = Readonly<Record<string, string | undefined>>;

const LARGEST_REPLY = 1024 * 1024;

export function asServer(settings: ControllerSettings): Server | undefined {
  return settings.url === undefined ? undefined : (settings as Server);
}

/** A uuid without a key, or a key without a uuid, is no identity. */
export function asDevice(settings: ControllerSettings): Device | undefined {
  return settings.url && settings.uuid && settings.key ? (settings as Device) : undefined;
}

interface Request<Value> {
  readonly call: Call;
  readonly query?: Fields;
  readonly form?: Fields;
  readonly maxBytes?: number;
  readonly fresh?: boolean;
  read(reply: HttpReply): Value | undefined;
}

function send<Value>(world: World, server: Server, request: Request<Value>): Task<Answer<Value>> {
  const { call, query, form } = request;
  const path = call === "register" ? call : `${call}/${server.uuid}`;
  const url = `${server.url}/controller/${path}/${query ? `?${formEncode(query)}` : ""}`;
  const task = world.http.request({
    url,
    body: form && formEncode(form),
    headers: form && { "Content-Type": "application/x-www-form-urlencoded" },
    trust: trustOf(server),
    connectTimeout: server.connect_timeout * 1000,
    timeout: server.max_time * 1000,
    maxBytes: request.maxBytes ?? LARGEST_REPLY,
    fresh: request.fresh,
  });
  return mapTask(task, (result) => {
    const wallNow = world.clock.wall();
    if (result.kind === "failure") {
      const problem = explainFailure(result, url, wallNow);
      // Only an archive can be large; any other long reply is somebody's web page.
      const isPage = result.cause === "too-large" && call !== "download-config";
      return { ok: false, problem: isPage ? { ...problem, code: "not-controller" } : problem };
    }
    const secrets = [server.key, server.shared_secret, form?.key];
    return interpret(result, { call, server: serverOf(url), secrets, wallNow }, request.read);
  });
}

export function register(world: World, server: Server, facts: Fields): Task<Answer<Registration>> {
  const form = { backend: "netjsonconfig.OpenWrt", secret: server.shared_secret, ...facts };
  return send(world, server, { call: "register", form, read: readRegistration });
}

/** Leaving the management address out erases it on the server, so every caller passes it. */
export function fetchChecksum(
  world: World,
  device: Device,
  options: { readonly managementIp: string | undefined; readonly fresh?: boolean },
): Task<Answer<string>> {
  const query = { key: device.key, management_ip: options.managementIp };
  return send(world, device, { call: "checksum", query, fresh: options.fresh, read: readChecksum });
}

export function download(
  world: World,
  device: Device,
  options: { readonly managementIp: string | undefined; readonly maxBytes: number },
): Task<Answer<Uint8Array>> {
  return send(world, device, {
    call: "download-config",
    query: { key: device.key, management_ip: options.managementIp },
    maxBytes: options.maxBytes,
    read: (reply) => reply.body,
  });
}

export function reportStatus(
  world: World,
  device: Device,
  status: "applied" | "running" | "error",
  reason?: string,
): Task<Answer<{ state: string | undefined }>> {
  const form = { key: device.key, status, error_reason: reason };
  return send(world, device, { call: "report-status", form, read: readReportResult });
}

export function updateInfo(world: World, device: Device, board: Fields): Task<Answer<true>> {
  const form = { key: device.key, ...board };
  return send(world, device, { call: "update-info", form, read: () => true });
}
