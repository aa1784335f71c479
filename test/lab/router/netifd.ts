import type { Ubus, UbusTable } from "../../../ubus-bindings/ubus/bus.ts";
import type { UciPackage } from "../../../ubus-bindings/uci/model.ts";
import type { Disk } from "./disk.ts";
import type { Link } from "./link.ts";
import {
  deviceStatus,
  interfaceStatus,
  type RunningInterface,
  wirelessStatus,
} from "./network-replies.ts";
import { type InterfacePlan, planInterfaces } from "./network-settings.ts";

/** A stand-in for netifd. The link follows the `network` package as of the last reload. */
export class Netifd {
  /** Milliseconds for which a changed interface goes on working after a reload. */
  dropDelay = 0;
  /** Milliseconds for which it is then pending, before it settles. */
  returnDelay = 0;
  /** Devices beside the ports and bridges: what gives the status of each, by name. */
  readonly moreDevices = new Map<string, () => UbusTable>();
  readonly #disk: Disk;
  readonly #link: Link;
  readonly #running = new Map<string, RunningInterface>();
  readonly #timers = new Map<string, NodeJS.Timeout>();
  #plans = new Map<string, InterfacePlan>();
  #network: UciPackage = { name: "network", sections: [] };
  #wireless: UciPackage = { name: "wireless", sections: [] };
  #bus: Ubus | undefined;

  constructor(disk: Disk, link: Link) {
    this.#disk = disk;
    this.#link = link;
  }

  /** Brings the interfaces up without delay, and publishes netifd's objects if there is a bus. */
  start(bus: Ubus | undefined): void {
    this.#readSettings();
    for (const plan of this.#plans.values()) this.#enter(plan.name, plan, plan.settles);
    this.#bus = bus;
    if (bus) this.#publish(bus);
  }

  stop(): void {
    for (const timer of this.#timers.values()) clearTimeout(timer);
    this.#running.clear();
    this.#bus = undefined;
    this.#link.setConfigured(false);
  }

  /** Restarts the interfaces whose settings changed, and no others. */
  reload(): void {
    const before = this.#plans;
    this.#readSettings();
    for (const name of new Set([...before.keys(), ...this.#plans.keys()])) {
      const plan = this.#plans.get(name);
      if (plan?.signature === before.get(name)?.signature) continue;
      this.#later(name, this.dropDelay, () => {
        this.#enter(name, plan, "pending");
        if (plan) this.#later(name, this.returnDelay, () => this.#enter(name, plan, plan.settles));
      });
    }
  }

  #readSettings(): void {
    this.#network = this.#load("network");
    this.#wireless = this.#load("wireless");
    this.#plans = new Map(planInterfaces(this.#network).map((plan) => [plan.name, plan]));
  }

  /** A file that cannot be parsed configures nothing. */
  #load(name: string): UciPackage {
    try {
      return this.#disk.package(name);
    } catch {
      return { name, sections: [] };
    }
  }

  #later(name: string, delay: number, action: () => void): void {
    clearTimeout(this.#timers.get(name));
    if (delay === 0) action();
    else this.#timers.set(name, setTimeout(action, delay));
  }

  #enter(name: string, plan: InterfacePlan | undefined, state: RunningInterface["state"]): void {
    const wasUp = this.#running.get(name)?.state === "up";
    if (plan) this.#running.set(name, { plan, state, since: performance.now() });
    else this.#running.delete(name);
    const up = [...this.#running.values()].filter((running) => running.state === "up");
    this.#link.setConfigured(up.some((running) => running.plan.reachesController));
    if (wasUp === (state === "up")) return;
    const event = { action: wasUp ? "ifdown" : "ifup", interface: name };
    // With ubusd away the event is lost, as the real one's is.
    this.#bus?.send("network.interface", event).catch(() => undefined);
  }

  #publish(bus: Ubus): void {
    const started = performance.now();
    bus.publish("network", { reload: { handle: () => void this.reload() } });
    bus.publish("network.interface", {
      dump: { handle: () => ({ interface: [...this.#running.values()].map(interfaceStatus) }) },
    });
    bus.publish("network.device", {
      status: {
        signature: { name: "string" },
        handle: ({ name }) => {
          const devices = deviceStatus(this.#network, (performance.now() - started) / 1000);
          for (const [more, status] of this.moreDevices) devices[more] = status();
          return typeof name === "string" ? (devices[name] as typeof devices) : devices;
        },
      },
    });
    bus.publish("network.wireless", { status: { handle: () => wirelessStatus(this.#wireless) } });
  }
}
