import type { UbusTable } from "../../../ubus-bindings/ubus/bus.ts";
import { Status, UbusError } from "../../../ubus-bindings/ubus/error.ts";
import type { UciPackage, UciSection } from "../../../ubus-bindings/uci/model.ts";
import { writeUci } from "../../../ubus-bindings/uci/write.ts";
import { HARDWARE } from "../router/hardware.ts";
import type { Router } from "../router/router.ts";
import { allows, type User } from "./permissions.ts";

const BOARD = {
  model: { name: HARDWARE.model },
  network: { lan: { device: "eth0" }, wan: { device: "eth1" } },
};

/** Stands in for rpcd's `uci` and LuCI's own objects. Any other call goes to the router's ubusd. */
export class Rpcd {
  /** What swconfig says of each switch's ports. */
  readonly switches = new Map<string, UbusTable[]>();
  readonly #router: Router;
  readonly #staged = new Map<string, UciPackage>();

  constructor(router: Router) {
    this.#router = router;
    router.write("/etc/board.json", JSON.stringify(BOARD));
  }

  /** Undefined when there is no such object. */
  async call(
    user: User,
    object: string,
    method: string,
    args: UbusTable,
  ): Promise<UbusTable | undefined> {
    if (object === "uci") return this.#uci(user, method, args);
    if (object === "luci-rpc") return JSON.parse(this.#router.read("/etc/board.json"));
    if (object === "luci") return { result: this.switches.get(String(args.switch)) ?? [] };
    const { bus } = this.#router;
    if ((await bus.list("*")).includes(object))
      return bus.call(object, method, args, { timeout: 30_000 });
    return undefined;
  }

  #uci(user: User, method: string, args: UbusTable): UbusTable {
    const config = String(args.config);
    const path = `/etc/config/${config}`;
    if (!allows(user, "uci", config, method === "get" ? "read" : "write")) {
      throw new UbusError(Status.PermissionDenied);
    }
    if (!this.#router.exists(path)) throw new UbusError(Status.NotFound);
    const file = this.#staged.get(config) ?? this.#router.package(config);
    if (method === "get") return { values: tableOf(file.sections, args.type) };
    if (method === "commit") {
      this.#staged.delete(config);
      this.#router.write(path, writeUci(file), this.#router.mode(path));
      // As procd does on the event that rpcd sends.
      this.#router.signal("SIGHUP");
    } else {
      edit(file, method, args);
      this.#staged.set(config, file);
    }
    return {};
  }
}

function tableOf(sections: readonly UciSection[], wanted: unknown): UbusTable {
  const chosen = sections.filter(({ type }) => type === (wanted ?? type));
  return Object.fromEntries(
    chosen.map(({ name, type, options }) => [
      name,
      { ".name": name, ".type": type, ...Object.fromEntries(options) } as UbusTable,
    ]),
  );
}

function edit({ sections }: UciPackage, method: string, args: UbusTable): void {
  if (method === "add") {
    sections.push({
      type: String(args.type),
      name: String(args.name),
      anonymous: false,
      options: new Map(),
    });
    return;
  }
  const options = sections.find(({ name }) => name === args.section)?.options;
  if (!options) throw new UbusError(Status.NotFound);
  for (const [name, value] of Object.entries(args.values ?? {})) options.set(name, value);
  for (const name of (args.options ?? []) as string[]) {
    if (!options.delete(name)) throw new UbusError(Status.NotFound);
  }
}
