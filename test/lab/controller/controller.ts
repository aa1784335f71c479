import { createHash } from "node:crypto";
import { buildArchive } from "../tar.ts";
import { type Device, overlongField, updateInfo } from "./device.ts";
import { DIALECTS, type Dialect, type DialectName } from "./dialects.ts";
import type { Interceptor } from "./faults.ts";
import {
  type Call,
  type CallName,
  controllerReply,
  linesReply,
  missingField,
  notFound,
  type Outcome,
  parseCall,
  plainReply,
  type Reply,
  type Request,
  wrongField,
} from "./messages.ts";
import { type RegistrationPolicy, type Registry, register } from "./registration.ts";
import { readSample, type Sample } from "./samples.ts";

export interface ControllerOptions {
  readonly dialect?: DialectName | undefined;
  readonly secret?: string | undefined;
  /** The clock, in milliseconds, that dates the records. */
  readonly now?: () => number;
  /** For long runs: hears of each exchange, and `requests` and `samples` stay empty. */
  readonly watch?: (exchange: Exchange) => void;
}

/** Contents by path, such as `etc/config/system`. */
export type ServedFiles = Readonly<
  Record<string, string | Uint8Array | { content: string | Uint8Array; mode: number }>
>;

/** One request and what became of it, intercepted or not. */
export interface Exchange extends Call {
  readonly at: number;
  readonly outcome: Outcome;
}

export interface Report {
  readonly at: number;
  readonly uuid: string;
  readonly status: string;
  readonly reason: string | undefined;
}

interface Interception {
  readonly calls: CallName | "*";
  readonly interceptor: Interceptor;
  left: number;
}

/**
 * The device side of an OpenWISP controller, with no sockets, timers or randomness, so that it
 * runs behind a server and in virtual time alike. Every device gets the same configuration.
 */
export class Controller implements Registry {
  readonly dialect: Dialect;
  readonly registration: RegistrationPolicy;
  readonly devices: Device[] = [];
  readonly requests: Exchange[] = [];
  readonly reports: Report[] = [];
  readonly samples: Sample[] = [];
  readonly #now: () => number;
  readonly #watch: ControllerOptions["watch"];
  /** Where in `devices` each uuid was last found. Only a hint, as tests change that list. */
  readonly #places = new Map<string | undefined, number>();
  readonly #interceptions = new Set<Interception>();
  #archive: Uint8Array = buildArchive([]);
  #ids = 0;

  constructor({ dialect = "openwisp", secret = "lab-secret", now, watch }: ControllerOptions = {}) {
    this.dialect = DIALECTS[dialect];
    this.registration = { secret, enabled: true, selfCreation: true, deviceLimit: Infinity };
    this.#now = now ?? Date.now;
    this.#watch = watch;
  }

  /** The first device that registered. */
  get device(): Device {
    const [device] = this.devices;
    if (!device) throw new Error("No device is registered with the controller.");
    return device;
  }

  get checksum(): string {
    return md5(this.#archive);
  }

  /** Replaces the whole configuration, with files or with the raw bytes of an archive. */
  serve(configuration: ServedFiles | Uint8Array): void {
    const before = this.checksum;
    this.#archive = configuration instanceof Uint8Array ? configuration : pack(configuration);
    if (this.checksum === before) return;
    for (const device of this.devices) if (isActive(device)) device.status = "modified";
  }

  /** Hands the next `times` such calls to `interceptor`; the newest wins. Returns the undo. */
  intercept(calls: CallName | "*", interceptor: Interceptor, times = Infinity): () => void {
    const interception = { calls, interceptor, left: times };
    this.#interceptions.add(interception);
    return () => void this.#interceptions.delete(interception);
  }

  requestsFor(name: CallName): Exchange[] {
    return this.requests.filter((exchange) => exchange.name === name);
  }

  /** OpenWISP first serves a bare configuration and awaits its report; OpenSOHO does not. */
  deactivate(device = this.device): void {
    const atOnce = this.dialect.identifiesByKey || md5(bareArchive(device)) === this.checksum;
    device.status = atOnce ? "deactivated" : "deactivating";
  }

  reactivate(device = this.device): void {
    device.status = "modified";
  }

  /** Forgets the device. Pushing it back onto `devices` undoes that. */
  delete(device = this.device): Device {
    this.devices.splice(0, Infinity, ...this.devices.filter((other) => other !== device));
    return device;
  }

  newId(): string {
    return md5(`lab device ${++this.#ids}`);
  }

  handle(request: Request): Outcome {
    const call = parseCall(request);
    const proceed = (): Reply => this.#answer(call);
    const interception = [...this.#interceptions].findLast(
      ({ calls, left }) => left > 0 && (calls === "*" || calls === call.name),
    );
    if (interception) interception.left--;
    const outcome = interception ? interception.interceptor(call, proceed) : proceed();
    const exchange = { ...call, at: this.#now(), outcome };
    if (this.#watch) this.#watch(exchange);
    else this.requests.push(exchange);
    return outcome;
  }

  #answer(call: Call): Reply {
    const { name } = call;
    if (name === "unknown") return notFound();
    if (name === "update-info" && !this.dialect.hasUpdateInfo) return notFound();
    if (name === "monitoring" && !this.dialect.hasMonitoring) return notFound();
    const method = name === "checksum" || name === "download-config" ? "GET" : "POST";
    if (call.request.method !== method) return plainReply(405);
    if (name === "register") return register(this, call.fields);

    const device = this.#authenticate(call);
    if (!("uuid" in device)) return device;
    switch (name) {
      case "checksum":
        this.#noteAddress(device, call);
        return controllerReply(200, md5(this.#archiveFor(device)));
      case "download-config":
        if (device.status === "deactivated") return notFound();
        this.#noteAddress(device, call);
        return controllerReply(200, this.#archiveFor(device), "application/octet-stream");
      case "report-status":
        return this.#takeReport(device, call);
      case "update-info":
        return takeInfo(device, call);
      case "monitoring":
        return this.#takeSample(device, call);
    }
  }

  #authenticate({ name, id, fields }: Call): Device | Reply {
    const key = fields.get("key");
    if (this.dialect.identifiesByKey) {
      return this.devices.find((device) => device.key === key) ?? wrongField("key");
    }
    const device = this.#withUuid(id);
    if (!device || device.status === "deactivated") return notFound();
    if (name === "monitoring") {
      if (!isActive(device)) return notFound();
      return key === device.key ? device : plainReply(403);
    }
    if (!key) return missingField("key");
    return key === device.key ? device : wrongField("key");
  }

  #withUuid(id: string | undefined): Device | undefined {
    const hinted = this.devices[this.#places.get(id) ?? 0];
    if (hinted?.uuid === id) return hinted;
    const place = this.devices.findIndex(({ uuid }) => uuid === id);
    this.#places.set(id, place);
    return this.devices[place];
  }

  #archiveFor(device: Device): Uint8Array {
    return device.status === "deactivating" ? bareArchive(device) : this.#archive;
  }

  /** As on the real server, leaving the address out erases it, and no two devices share one. */
  #noteAddress(device: Device, { fields }: Call): void {
    if (!this.dialect.keepsManagementIp) return;
    const address = fields.get("management_ip") || undefined;
    if (address === device.managementIp) return;
    for (const other of this.devices) {
      if (other.managementIp === address) other.managementIp = undefined;
    }
    device.managementIp = address;
  }

  #takeReport(device: Device, { fields }: Call): Reply {
    const status = fields.get("status");
    if (!status) return missingField("status");
    if (!this.dialect.statuses.includes(status)) return wrongField("status");
    const reason = fields.get("error_reason");
    // The real server leaves the length to its database, which refuses.
    if ([...(reason ?? "")].length > 1024) return plainReply(500, "<h1>Server Error</h1>");
    this.reports.push({ at: this.#now(), uuid: device.uuid, status, reason });
    device.status = isActive(device) ? status : "deactivated";
    return linesReply(200, {
      "report-result": "success",
      ...(this.dialect.echoesStatus && { "current-status": device.status }),
    });
  }

  #takeSample(device: Device, call: Call): Reply {
    if (call.request.headers?.["content-type"] !== "application/json") return plainReply(415);
    const types = ["DeviceMonitoring", ...(this.dialect.identifiesByKey ? ["OpenSoho"] : [])];
    const sample = readSample(device.uuid, call, types);
    if (typeof sample === "string") return plainReply(400, JSON.stringify(sample));
    if (!this.#watch) this.samples.push(sample);
    return plainReply(200);
  }
}

function takeInfo(device: Device, { fields }: Call): Reply {
  if (device.status === "deactivating") return controllerReply(403, "error: device deactivated\n");
  const overlong = overlongField(fields);
  if (overlong) return controllerReply(400, JSON.stringify({ [overlong]: ["Too long."] }));
  updateInfo(device, fields);
  return linesReply(200, { "update-info": "success" });
}

function isActive({ status }: Device): boolean {
  return status !== "deactivating" && status !== "deactivated";
}

function bareArchive({ name }: Device): Uint8Array {
  const hostname = name.replaceAll(":", "-");
  return pack({ "etc/config/system": `config system 'system'\n\toption hostname '${hostname}'\n` });
}

function pack(files: ServedFiles): Uint8Array {
  return buildArchive(
    Object.entries(files).map(([path, file]) =>
      typeof file === "string" || file instanceof Uint8Array
        ? { path, content: file }
        : { path, ...file },
    ),
  );
}

function md5(data: string | Uint8Array): string {
  return createHash("md5").update(data).digest("hex");
}
