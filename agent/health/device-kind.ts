/** What kind of thing a network device is, from netifd, the kernel and UCI together. */
import type { NetworkDevice, NetworkInterface } from "../../ubus-bindings/ubus/calls.ts";
import { kernelType } from "./kernel-devices.ts";
import type { Sources } from "./sources.ts";
import { tidyText } from "./values.ts";

const PROTO_TYPES = new Map([
  ["wireguard", "virtual"],
  ["modemmanager", "modem-manager"],
]);

/** The type that follows from the interfaces on a device, whatever the device itself is. */
export function protoType(carried: readonly NetworkInterface[]): string | undefined {
  return carried.map(({ proto }) => PROTO_TYPES.get(proto ?? "")).find(Boolean);
}

/** netifd calls whatever it did not create a "Network device". */
export function netifdType(sources: Sources, name: string, status: NetworkDevice): string {
  const type = tidyText(status.type)?.toLowerCase();
  if (type && type !== "network device") return type;
  const kernel = kernelType(sources, name);
  // To the kernel, much that has no cable is Ethernet too.
  if (kernel && kernel !== "ethernet") return kernel;
  if (status["link-supported"].length > 0) return "ethernet";
  const isVpn = sources.sections("openvpn").some(({ options }) => options.get("dev") === name);
  return isVpn ? "virtual" : "other";
}

/** The option is in the bridge's `device` section, or before OpenWrt 21.02 in its interface's. */
export function configuredStp(sources: Sources, bridge: string): boolean {
  const section = sources
    .sections("network")
    .find(({ type, name, options }) =>
      type === "device"
        ? options.get("name") === bridge
        : options.get("type") === "bridge" && `br-${name}` === bridge,
    );
  return /^(?:1|true)$/.test(String(section?.options.get("stp")));
}
