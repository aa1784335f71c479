import type { Cancel, UbusTable } from "../../../ubus-bindings/ubus/bus.ts";
import { HARDWARE } from "../router/hardware.ts";
import type { SimRouter } from "./router.ts";

/** procd gathers events for this many milliseconds before it runs a trigger. */
const TRIGGER_DELAY = 1000;

/** procd in virtual time: the `system` object, and reload triggers that fire a second late. */
export class SimProcd {
  /** The package of each `config.change` event, across reboots. */
  readonly events: string[] = [];
  readonly #router: SimRouter;
  readonly #waiting = new Map<string, Cancel>();

  constructor(router: SimRouter) {
    this.#router = router;
  }

  /** Runs until the power goes. */
  start(): void {
    const bus = this.#router.bus.connect(this.#router.uptime);
    this.setHostname();
    bus.publish("system", {
      board: { handle: () => this.#board() },
      info: { handle: () => this.#info() },
    });
    bus.publish("service", {
      event: {
        handle: ({ type, data }) => {
          if (type === "config.change") this.#changed(String((data as UbusTable).package));
          return undefined;
        },
      },
    });
  }

  setHostname(): void {
    const hostname = this.#router.uci("system.@system[0].hostname") ?? "OpenWrt";
    this.#router.disk.put("/proc/sys/kernel/hostname", `${hostname}\n`);
  }

  #board(): UbusTable {
    const { kernel, system, model, release } = HARDWARE;
    const hostname = this.#router.disk.read("/proc/sys/kernel/hostname")?.trim() ?? "";
    return { kernel, hostname, system, model, release };
  }

  #info(): UbusTable {
    return {
      localtime: Math.floor(this.#router.wall() / 1000),
      uptime: Math.floor(this.#router.monotonic() / 1000),
      load: [0, 0, 0],
      memory: { ...HARDWARE.memory, shared: 0, buffered: 0 },
      swap: { total: 0, free: 0 },
    };
  }

  #changed(name: string): void {
    const { disk, programs, uptime } = this.#router;
    this.events.push(name);
    for (const service of disk.list("/etc/init.d")) {
      const program = `/etc/init.d/${service}`;
      const triggers = /procd_add_reload_trigger (.*)/.exec(disk.read(program) ?? "")?.[1];
      if (!triggers?.split(" ").includes(name)) continue;
      this.#waiting.get(service)?.();
      const reload = (): unknown => programs.start({ program, args: ["reload"] });
      this.#waiting.set(service, uptime.after(TRIGGER_DELAY, reload));
    }
  }
}
