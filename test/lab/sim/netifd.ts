import type { DeviceAddress } from "../../../agent/world/world.ts";
import type { Cancel, Ubus, UbusTable } from "../../../ubus-bindings/ubus/bus.ts";
import type { UciPackage } from "../../../ubus-bindings/uci/model.ts";
import {
  deviceStatus,
  interfaceStatus,
  type RunningInterface,
  wirelessStatus,
} from "../router/network-replies.ts";
import { type InterfacePlan, planInterfaces } from "../router/network-settings.ts";
import { Lifetime } from "./lifetime.ts";
import type { SimRouter } from "./router.ts";

/** netifd in virtual time, on the sandbox router's rules. It follows `network` as last reloaded. */
export class SimNetifd {
  /** Milliseconds for which a changed interface goes on working after a reload. */
  dropDelay = 0;
  /** Milliseconds for which it is then pending, before it settles. Also after a start. */
  returnDelay = 0;
  readonly #router: SimRouter;
  readonly #running = new Map<string, RunningInterface>();
  readonly #timers = new Map<string, Cancel>();
  #plans = new Map<string, InterfacePlan>();
  #network: UciPackage = { name: "network", sections: [] };
  #wireless: UciPackage = { name: "wireless", sections: [] };
  #service: { readonly life: Lifetime; readonly bus: Ubus } | undefined;

  constructor(router: SimRouter) {
    this.#router = router;
  }

  /** Whether the running settings lead to the controller. */
  get hasUplink(): boolean {
    return this.#up().some((plan) => plan.reachesController);
  }

  addresses(): DeviceAddress[] {
    return this.#up().flatMap((plan) =>
      (["ipv4", "ipv6"] as const).flatMap((family) =>
        plan[family].map(({ address, mask }) => ({
          device: plan.device,
          family,
          address,
          prefix: mask,
        })),
      ),
    );
  }

  /** Starts or restarts, with every interface down at first. */
  start(): void {
    this.stop();
    const life = new Lifetime(this.#router.clock);
    const bus = this.#router.bus.connect(life);
    this.#service = { life, bus };
    bus.publish("network", { reload: { handle: () => void this.reload() } });
    bus.publish("network.interface", { dump: { handle: () => ({ interface: this.#dump() }) } });
    bus.publish("network.device", {
      status: { handle: () => deviceStatus(this.#network, this.#router.monotonic() / 1000) },
    });
    bus.publish("network.wireless", { status: { handle: () => wirelessStatus(this.#wireless) } });
    this.#follow(0);
  }

  stop(): void {
    this.#service?.life.end();
    this.#service = undefined;
    this.#running.clear();
    this.#plans.clear();
  }

  /** Restarts the interfaces whose settings changed, and no others. */
  reload(): void {
    if (this.#service) this.#follow(this.dropDelay);
  }

  #follow(dropDelay: number): void {
    const before = this.#plans;
    this.#network = this.#router.package("network");
    this.#wireless = this.#router.package("wireless");
    this.#plans = new Map(planInterfaces(this.#network).map((plan) => [plan.name, plan]));
    for (const name of new Set([...before.keys(), ...this.#plans.keys()])) {
      const plan = this.#plans.get(name);
      if (plan?.signature === before.get(name)?.signature) continue;
      this.#later(name, dropDelay, () => {
        this.#enter(name, plan, "pending");
        if (plan) this.#later(name, this.returnDelay, () => this.#enter(name, plan, plan.settles));
      });
    }
  }

  #later(name: string, delay: number, action: () => void): void {
    this.#timers.get(name)?.();
    if (delay === 0) action();
    else if (this.#service) this.#timers.set(name, this.#service.life.after(delay, action));
  }

  #enter(name: string, plan: InterfacePlan | undefined, state: RunningInterface["state"]): void {
    const wasUp = this.#running.get(name)?.state === "up";
    if (plan) this.#running.set(name, { plan, state, since: this.#router.monotonic() });
    else this.#running.delete(name);
    if (wasUp === (state === "up")) return;
    const event = { action: wasUp ? "ifdown" : "ifup", interface: name };
    this.#service?.bus.send("network.interface", event).catch(() => undefined);
  }

  #up(): InterfacePlan[] {
    return [...this.#running.values()].flatMap(({ plan, state }) => (state === "up" ? [plan] : []));
  }

  #dump(): UbusTable[] {
    return [...this.#running.values()].map((running) => {
      const uptime = Math.floor((this.#router.monotonic() - running.since) / 1000);
      return { ...interfaceStatus(running), ...(running.state === "up" && { uptime }) };
    });
  }
}
