import type { UbusTable } from "../../../ubus-bindings/ubus/bus.ts";
import type { UciPackage } from "../../../ubus-bindings/uci/model.ts";
import { HARDWARE } from "./hardware.ts";
import { bridges, type InterfacePlan, words } from "./network-settings.ts";

export interface RunningInterface {
  readonly plan: InterfacePlan;
  readonly state: InterfacePlan["settles"];
  /** When it entered that state, by `performance.now()`. */
  readonly since: number;
}

/** One entry of `network.interface dump`. */
export function interfaceStatus({ plan, state, since }: RunningInterface): UbusTable {
  const status = {
    interface: plan.name,
    up: state === "up",
    pending: state === "pending",
    available: true,
    autostart: plan.settles !== "down",
    proto: plan.proto,
    device: plan.device,
  };
  if (state !== "up") return status;
  return Object.assign(status, {
    uptime: Math.floor((performance.now() - since) / 1000),
    l3_device: plan.device,
    "ipv4-address": plan.ipv4.map((address) => ({ ...address })),
    "ipv6-address": plan.ipv6.map((address) => ({ ...address })),
    route: plan.gateway ? [{ target: "0.0.0.0", mask: 0, nexthop: plan.gateway }] : [],
    "dns-server": [...plan.dns],
    "dns-search": [],
  });
}

/** `network.device status`. The counters grow with `seconds`, the time since boot. */
export function deviceStatus(network: UciPackage, seconds: number): UbusTable {
  const packets = BigInt(Math.floor(seconds * 10));
  const common = {
    present: true,
    up: true,
    carrier: true,
    mtu: 1500,
    txqueuelen: 1000,
    multicast: true,
    statistics: {
      rx_bytes: packets * 900n,
      tx_bytes: packets * 300n,
      rx_packets: packets,
      tx_packets: packets,
    },
  };
  const devices: UbusTable = {
    lo: { ...common, type: "Network device", macaddr: "00:00:00:00:00:00" },
  };
  for (const [name, macaddr] of HARDWARE.ports) {
    const link = { speed: "1000F", "link-supported": ["100baseT-F", "1000baseT-F"] };
    devices[name] = { ...common, type: "Network device", macaddr, ...link };
  }
  for (const [name, ports] of bridges(network)) {
    const macaddr = HARDWARE.ports.get(ports[0] ?? "") ?? "02:be:1a:00:00:ff";
    devices[name] = { ...common, type: "bridge", macaddr, "bridge-members": ports };
  }
  return devices;
}

/** `network.wireless status`. As on a real router, `config` holds the Wi-Fi keys. */
export function wirelessStatus({ sections }: UciPackage): UbusTable {
  const config = (options: UciPackage["sections"][number]["options"]): UbusTable =>
    Object.fromEntries(
      [...options].map(([name, value]) => [name, typeof value === "string" ? value : [...value]]),
    );
  const radios = sections.filter(({ type }) => type === "wifi-device");
  return Object.fromEntries(
    radios.map((radio, phy) => {
      const disabled = radio.options.get("disabled") === "1";
      const interfaces = sections
        .filter(({ type, options }) => type === "wifi-iface" && options.get("disabled") !== "1")
        .filter(({ options }) => options.get("device") === radio.name)
        .map((section, index) => ({
          section: section.name,
          ifname: words(section, "ifname")[0] ?? `phy${phy}-ap${index}`,
          config: { ...config(section.options), network: words(section, "network") },
        }));
      const state = { up: !disabled, pending: false, autostart: true, disabled };
      return [radio.name, { ...state, config: config(radio.options), interfaces }];
    }),
  );
}
