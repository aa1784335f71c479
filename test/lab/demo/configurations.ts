/** What the controller serves in each scene. */
import { section } from "../router/settings.ts";

export const HOSTNAME = "lobby-ap";
export const SSID = "Lobby";

function wifi(ssid: string): string {
  return section("wifi-iface", "guests", {
    device: "radio0",
    network: "lan",
    mode: "ap",
    ssid,
    encryption: "psk2",
    key: "correct horse",
  });
}

export const FIRST = { "etc/config/system": section("system", "system", { hostname: HOSTNAME }) };

export const WITH_WIFI = { ...FIRST, "etc/config/wireless": wifi(SSID) };

/** The uplink's gateway is 192.0.2.1. */
export const WRONG_GATEWAY = {
  ...WITH_WIFI,
  "etc/config/network": section("interface", "wan", {
    proto: "static",
    ipaddr: "192.0.2.20/24",
    gateway: "192.0.2.11",
  }),
};

/** The cable is in eth1. */
export const WRONG_PORT = {
  "etc/config/system": section("system", "system", { hostname: "atrium-ap" }),
  "etc/config/wireless": wifi("Atrium"),
  "etc/config/network": section("interface", "wan", { device: "eth2" }),
};
