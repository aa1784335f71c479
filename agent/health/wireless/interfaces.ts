import type { Radio } from "../../../ubus-bindings/ubus/calls.ts";
import type { Interface } from "../model.ts";
import type { Sources } from "../sources.ts";
import { ACCESS_POINT, type Configured, configuredDevices } from "./configured.ts";
import { collectDetails } from "./details.ts";

/** hostapd keeps a socket here for each of its devices. */
const HOSTAPD_FOLDER = "/var/run/hostapd";

/**
 * An access point's counters go swapped, as its clients see them. The server books the difference
 * between samples as traffic, so the swap must not come and go with the details: `roles` carries
 * it over from the last sample, and is brought up to date.
 */
export function addWireless(
  sources: Sources,
  interfaces: readonly Interface[],
  radios: Map<string, Radio>,
  roles: Map<string, boolean>,
): Promise<Interface[]> {
  const settings = configuredDevices(radios);
  const present = new Set(interfaces.map(({ name }) => name));
  for (const name of roles.keys()) if (!present.has(name)) roles.delete(name);

  async function complete(device: Interface, configured: Configured = {}): Promise<Interface> {
    const { name, statistics } = device;
    const wireless = await collectDetails(sources.world, name, configured);
    // The settings come first: a stopped access point may show as a station, with its old counters.
    const mode = configured.mode ?? wireless?.mode;
    const swapped = mode ? mode === ACCESS_POINT : (roles.get(name) ?? looksLikeAccessPoint(name));
    roles.set(name, swapped);
    const counters = statistics && swapped ? swap(statistics) : statistics;
    return { ...device, type: "wireless", statistics: counters, wireless };
  }

  function looksLikeAccessPoint(name: string): boolean {
    return /-ap\d+$/.test(name) || sources.list(HOSTAPD_FOLDER).includes(name);
  }

  return Promise.all(
    interfaces.map((device) => {
      const { name, type } = device;
      const isWifi = type === "wireless" || settings.has(name) || roles.has(name);
      return isWifi ? complete(device, settings.get(name)) : device;
    }),
  );
}

/** A counter without a counterpart, such as rx_crc_errors, keeps its name. */
function swap(counters: Record<string, number>): Record<string, number> {
  const swapped = { ...counters };
  for (const name of Object.keys(counters)) {
    if (/^[rt]x_/.test(name)) {
      swapped[name] = (counters[(name[0] === "r" ? "t" : "r") + name.slice(1)] ??
        counters[name]) as number;
    }
  }
  return swapped;
}
