/** Where this router's document lies, who may sign it, and what it must call the router. */
import { encodeValue } from "../../net/form.ts";
import { Refusal } from "../../problems/problem.ts";
import type { Read } from "../../router/firmware.ts";
import { readHostname } from "../../router/hostname.ts";
import type { Settings } from "../../settings/settings.ts";
import type { World } from "../../world/world.ts";
import { registrationMac } from "../openwisp/mac.ts";

export interface Place {
  readonly url: string;
  /** In lower case, with colons. */
  readonly mac: string;
  readonly hostname: string;
  readonly settings: Settings;
}

/** `read` gives the router's files as they are, or as a change will leave them. Throws `Refusal`. */
export function placeOf(world: World, settings: Settings, read: Read, knownMac?: string): Place {
  const { static_url, trusted_key } = settings.belay;
  if (!static_url || trusted_key.length === 0) {
    const lack = static_url ? "trusted_key" : "static_url";
    throw new Refusal("bad-settings", `/etc/config/belay has source 'static', but no ${lack}`);
  }
  const quiet = { ...world, log(): void {} };
  const mac = knownMac ?? registrationMac(quiet, settings.controller.mac_interface).toLowerCase();
  const hostname = readHostname(read) || (read("/proc/sys/kernel/hostname") ?? "").trim();
  const url = static_url.replace(/\{(mac|hostname)\}/g, (_, name) =>
    encodeValue(name === "mac" ? mac : hostname),
  );
  return { url, mac, hostname, settings };
}

/** A query stays at the end, where a web server expects it. */
export function signatureUrl(url: string): string {
  return url.replace(/\?|$/, ".sig$&");
}
