import type { UciPackage, UciSection } from "../../../ubus-bindings/uci/model.ts";

/** Protocols with a `device` option of their own, a modem, in either syntax. */
const MODEM = /^(?:3g|ppp|qmi|ncm|mbim|wwan|directip|modemmanager)$/;

function isDsa({ type, options }: UciSection): boolean {
  if (type === "interface") {
    const hasModem = options.has("ifname") || MODEM.test(`${options.get("proto")}`);
    return options.has("device") && !hasModem;
  }
  if (type === "wifi-device") return options.has("band");
  return type === "bridge-vlan" || (type === "device" && options.get("type") === "bridge");
}

function isOld({ type, options }: UciSection): boolean {
  if (type === "interface") return options.has("ifname") || options.has("type");
  return type === "wifi-device" && options.has("hwmode");
}

/** DSA, as a controller assumes, unless there are signs of the older syntax and none of DSA. */
export function usesDsa(packages: readonly UciPackage[]): boolean {
  const sections = packages.flatMap(({ name, sections }) =>
    name === "network" || name === "wireless" ? sections : [],
  );
  return sections.some(isDsa) || !sections.some(isOld);
}
