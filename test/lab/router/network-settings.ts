import type { UciPackage, UciSection } from "../../../ubus-bindings/uci/model.ts";
import { UPLINK } from "./hardware.ts";

export interface Address {
  readonly address: string;
  readonly mask: number;
}

/** What one `interface` section comes to on the sandbox's hardware. */
export interface InterfacePlan {
  readonly name: string;
  readonly proto: string;
  readonly device: string;
  /** Differs when netifd would restart the interface. */
  readonly signature: string;
  /** Where it ends up: `pending` is DHCP that nobody answers. */
  readonly settles: "up" | "pending" | "down";
  readonly ipv4: readonly Address[];
  readonly ipv6: readonly Address[];
  readonly gateway: string | undefined;
  readonly dns: readonly string[];
  readonly reachesController: boolean;
}

/** An option's words, whether it is a list or a string with spaces. */
export function words(section: UciSection, option: string): string[] {
  const value = section.options.get(option) ?? [];
  return typeof value === "string" ? value.split(/\s+/).filter(Boolean) : [...value];
}

/** Each bridge's ports, from `device` sections and from the older `type 'bridge'` interfaces. */
export function bridges({ sections }: UciPackage): Map<string, string[]> {
  return new Map(
    sections
      .filter((section) => section.options.get("type") === "bridge")
      .map((section) =>
        section.type === "device"
          ? [words(section, "name")[0] ?? "", words(section, "ports")]
          : [`br-${section.name}`, words(section, "ifname")],
      ),
  );
}

/**
 * The controller is reached by any enabled interface on the uplink port, directly or through a
 * bridge, that uses DHCP or has a static address and the gateway of the uplink's network.
 */
export function planInterfaces(network: UciPackage): InterfacePlan[] {
  const ports = bridges(network);
  return network.sections
    .filter(({ type, options }) => type === "interface" && options.get("disabled") !== "1")
    .map((section) => planInterface(section, ports));
}

function planInterface(section: UciSection, bridged: Map<string, string[]>): InterfacePlan {
  const first = (option: string): string | undefined => words(section, option)[0];
  const proto = first("proto") ?? "none";
  const device =
    first("type") === "bridge"
      ? `br-${section.name}`
      : (first("device") ?? first("ifname") ?? section.name);
  const ports = bridged.get(device) ?? [device];
  const cabled = ports.includes(UPLINK.port);
  const leased = proto === "dhcp" && cabled;
  const ipv4 = leased ? [{ address: UPLINK.lease, mask: 24 }] : addresses(section, "ipaddr");
  const gateway = leased ? UPLINK.gateway : first("gateway");
  const waiting = proto.startsWith("dhcp") && !leased;
  const running = waiting ? "pending" : "up";
  return {
    name: section.name,
    proto,
    device,
    signature: JSON.stringify([[...section.options].sort(), ports]),
    settles: first("auto") === "0" ? "down" : running,
    ipv4,
    ipv6: addresses(section, "ip6addr"),
    gateway,
    dns: leased ? [UPLINK.gateway] : words(section, "dns"),
    reachesController:
      cabled &&
      gateway === UPLINK.gateway &&
      ipv4.some(({ address }) => address.startsWith(UPLINK.subnet)),
  };
}

function addresses(section: UciSection, option: "ipaddr" | "ip6addr"): Address[] {
  if (section.options.get("proto") !== "static") return [];
  const [netmask = "255.255.255.255"] = words(section, "netmask");
  const bits = netmask.split(".").flatMap((byte) => Number(byte).toString(2).match(/1/g) ?? []);
  return words(section, option).map((text) => {
    const [address = "", prefix = option === "ipaddr" ? bits.length : 128] = text.split("/");
    return { address, mask: Number(prefix) };
  });
}
