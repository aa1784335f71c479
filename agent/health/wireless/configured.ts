import type { Radio } from "../../../ubus-bindings/ubus/calls.ts";

export const ACCESS_POINT = "access_point";

/** The server's words for those of netifd and of iwinfo. */
const MODES = new Map([
  ["ap", ACCESS_POINT],
  ["Master", ACCESS_POINT],
  ["sta", "station"],
  ["Client", "station"],
  ["mesh", "802.11s"],
  ["Mesh Point", "802.11s"],
  ["Ad-Hoc", "adhoc"],
]);

export function modeName(word: string | undefined): string | undefined {
  return word && word !== "Unknown" ? (MODES.get(word) ?? word) : undefined;
}

/** What netifd was told to make of a device and its radio. */
export interface Configured {
  readonly mode?: string;
  readonly ssid?: string;
  readonly htmode?: string;
  readonly country?: string;
  readonly txpower?: number;
}

export function configuredDevices(radios: Map<string, Radio>): Map<string, Configured> {
  const devices = new Map<string, Configured>();
  for (const radio of radios.values()) {
    for (const { ifname, config } of radio.interfaces) {
      const ssid = (config?.mode === "mesh" && config.mesh_id) || config?.ssid;
      if (ifname) devices.set(ifname, { ...radio.config, mode: modeName(config?.mode), ssid });
    }
  }
  return devices;
}
