/** The rules that relate several values, for a document that has passed the schema. */
import type { Fault } from "./validate.ts";
import type { JsonObject } from "./values.ts";

type Rule = (item: JsonObject) => Fault | undefined;

type Vlan = { readonly ports?: JsonObject[] };

/** The shortest network and mask: `1.0.0.0 1.0.0.0`. */
const SHORTEST_SERVER = 15;

const RULES: Record<string, Rule> = {
  radios({ protocol, channel, band, hwmode }): Fault | undefined {
    const hasBands = protocol === "802.11n" || protocol === "802.11ax";
    if (!hasBands || channel !== 0 || band || hwmode) return undefined;
    const allowed = "a fixed channel, unless band or hwmode says where to look for one";
    return { path: ["channel"], value: channel, allowed };
  },

  interfaces({ type, vlan_filtering: vlans }): Fault | undefined {
    return type === "bridge" && vlans ? secondPrimary(vlans as Vlan[]) : undefined;
  },

  openvpn({ mode, server, server_bridge: bridge }): Fault | undefined {
    if (mode !== "server" || (server === undefined && bridge === undefined)) return undefined;
    const isRouted = typeof server === "string" && server.length >= SHORTEST_SERVER;
    if (isRouted !== (typeof bridge === "string")) return undefined;
    if (server === undefined) return { path: ["server_bridge"], value: bridge, allowed: "text" };
    const allowed = isRouted ? "left out beside server_bridge" : 'like "10.8.0.0 255.255.255.0"';
    return { path: ["server"], value: server, allowed };
  },
};

function secondPrimary(vlans: Vlan[]): Fault | undefined {
  const taken = new Set<unknown>();
  for (const [vlan, { ports = [] }] of vlans.entries()) {
    for (const [port, { ifname, primary_vid: value }] of ports.entries()) {
      if (value && taken.has(ifname)) {
        const path = ["vlan_filtering", vlan, "ports", port, "primary_vid"];
        return { path, value, allowed: "false: this port has a primary VLAN already" };
      }
      if (value) taken.add(ifname);
    }
  }
  return undefined;
}

export function findConflict(document: JsonObject): Fault | undefined {
  for (const [key, rule] of Object.entries(RULES)) {
    for (const [index, item] of ((document[key] ?? []) as JsonObject[]).entries()) {
      const fault = rule(item);
      if (fault) return { ...fault, path: [key, index, ...fault.path] };
    }
  }
  return undefined;
}
