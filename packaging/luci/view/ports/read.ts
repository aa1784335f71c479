import { call } from "../ubus.ts";
import type { Board, Device, Interface, SwitchLink, SwitchVlan, Wiring } from "./wiring.ts";

/** The hardware does not change, so it is read once. */
let board: Board | undefined;

async function readSwitchLinks(name: string): Promise<[string, SwitchLink[]]> {
  const reply = call<{ result?: SwitchLink[] }>("luci", "getSwconfigPortState", { switch: name });
  return [name, (await reply.catch(() => undefined))?.result ?? []];
}

/** `network` holds keys, so this app does not grant it; LuCI's own network pages do. */
async function readSwitchVlans(): Promise<SwitchVlan[] | undefined> {
  const query = { config: "network", type: "switch_vlan" };
  return call<{ values?: Record<string, SwitchVlan> }>("uci", "get", query).then(
    ({ values }) => Object.values(values ?? {}),
    () => undefined,
  );
}

export async function readWiring(): Promise<Wiring> {
  board ??= await call<Board>("luci-rpc", "getBoardJSON");
  const switches = Object.keys(board.switch ?? {});
  const [devices, dump, links, switchVlans] = await Promise.all([
    call<Record<string, Device>>("network.device", "status"),
    call<{ interface?: Interface[] }>("network.interface", "dump"),
    Promise.all(switches.map(readSwitchLinks)),
    switches.length > 0 ? readSwitchVlans() : [],
  ]);
  return {
    board,
    devices: new Map(Object.entries(devices)),
    interfaces: dump.interface ?? [],
    switchVlans,
    switchLinks: new Map(links),
  };
}
