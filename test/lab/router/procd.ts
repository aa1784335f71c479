import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import type { Ubus, UbusTable } from "../../../ubus-bindings/ubus/bus.ts";
import type { CallLog } from "./calls.ts";
import type { Disk } from "./disk.ts";
import { HARDWARE } from "./hardware.ts";

/** procd gathers events for this many milliseconds before it runs a trigger. */
const TRIGGER_DELAY = 1000;

/** A stand-in for procd: the `system` object, and reload triggers that fire a second late. */
export class Procd {
  readonly #disk: Disk;
  readonly #calls: CallLog;
  readonly #waiting = new Map<string, NodeJS.Timeout>();
  #running = 0;

  constructor(disk: Disk, calls: CallLog) {
    this.#disk = disk;
    this.#calls = calls;
  }

  /** No trigger is waiting or running. */
  get idle(): boolean {
    return this.#waiting.size === 0 && this.#running === 0;
  }

  start(bus: Ubus): void {
    const started = performance.now();
    bus.publish("system", {
      board: { handle: () => this.#board() },
      info: { handle: () => info(42 + Math.floor((performance.now() - started) / 1000)) },
    });
    bus.publish("service", {
      event: {
        signature: { type: "string", data: "table" },
        handle: ({ type, data }) => {
          const name = (data as UbusTable | undefined)?.package;
          if (type === "config.change" && typeof name === "string") this.#changed(name);
          return undefined;
        },
      },
    });
  }

  stop(): void {
    for (const timer of this.#waiting.values()) clearTimeout(timer);
    this.#waiting.clear();
  }

  #board(): UbusTable {
    const { kernel, system, model, release } = HARDWARE;
    const hostname = this.#disk.read("/proc/sys/kernel/hostname").trim();
    return { kernel, hostname, system, model, board_name: "belay,sandbox", release };
  }

  #changed(name: string): void {
    this.#calls.add(`event ${name}`);
    for (const service of readdirSync(this.#disk.path("/etc/init.d"))) {
      if (service.startsWith(".")) continue;
      if (!triggersOf(this.#disk.read(`/etc/init.d/${service}`)).includes(name)) continue;
      clearTimeout(this.#waiting.get(service));
      this.#waiting.set(
        service,
        setTimeout(() => this.#reload(service), TRIGGER_DELAY),
      );
    }
  }

  /** Nobody hears how a trigger ended. */
  #reload(service: string): void {
    this.#waiting.delete(service);
    this.#running++;
    const env = { PATH: process.env.PATH, BELAY_ROOT: this.#disk.root };
    execFile(this.#disk.path(`/etc/init.d/${service}`), ["reload"], { env }, () => this.#running--);
  }
}

function triggersOf(script: string): string[] {
  if (!script.includes("service_triggers")) return [];
  const lines = [...script.matchAll(/procd_add_reload_trigger (.*)/g)];
  return lines.flatMap(([, names = ""]) => names.match(/[\w-]+/g) ?? []);
}

function info(uptime: number): UbusTable {
  return {
    localtime: Math.floor(Date.now() / 1000),
    uptime,
    load: [5243, 1966, 655],
    memory: { ...HARDWARE.memory, shared: 0, buffered: 0 },
    root: { total: 8192, free: 7680, used: 512, avail: 7680 },
    tmp: { total: 65536, free: 65280, used: 256, avail: 65280 },
    swap: { total: 0, free: 0 },
  };
}
