/** The sockets on the router's case, in the order of their labels. */
import { type Carried, networksBySocket, switchSocket } from "./networks.ts";
import type { Wiring } from "./wiring.ts";

export interface Link {
  readonly up: boolean;
  /** In Mbit/s. */
  readonly speed?: number;
  readonly halfDuplex?: boolean;
}

export interface Socket {
  readonly id: string;
  readonly label: string;
  /** What the maker meant it for: `lan`, `wan` or another name. */
  readonly role: string;
  /** Undefined when the router does not say. */
  readonly link: Link | undefined;
  /** Likewise. */
  readonly networks: readonly Carried[] | undefined;
}

type Networks = ReadonlyMap<string, readonly Carried[]>;

export function socketsOf(wiring: Wiring): Socket[] {
  const networks = networksBySocket(wiring);
  const all = [...deviceSockets(wiring, networks), ...switchSockets(wiring, networks)];
  const order = new Intl.Collator("en", { numeric: true }).compare;
  return [...new Map(all.map((socket) => [socket.id, socket])).values()].sort(
    (a, b) => order(a.role, b.role) || order(a.label, b.label),
  );
}

/** DSA ports and plain Ethernet: all that the board names, but for the CPU's way into a switch. */
function deviceSockets({ board, devices }: Wiring, networks: Networks): Socket[] {
  const inner = Object.values(board.switch ?? {}).flatMap(({ ports = [] }) =>
    ports.map(({ device }) => device),
  );
  return Object.entries(board.network ?? {}).flatMap(([role, { ports, device, ifname }]) =>
    (ports ?? (device ?? ifname)?.match(/\S+/g) ?? [])
      .map((name) => name.replace(/\.\d+$/, ""))
      // A modem is named by its path under /dev.
      .filter((name) => !inner.includes(name) && !name.startsWith("/"))
      .map((name) => {
        const status = devices.get(name);
        const [, speed, duplex] = /^(\d+)([FH])?$/.exec(status?.speed ?? "") ?? [];
        const link = status && {
          up: Boolean(status.carrier),
          speed: Number(speed) || undefined,
          halfDuplex: duplex === "H",
        };
        return { id: name, label: name, role, link, networks: networks.get(name) ?? [] };
      }),
  );
}

function switchSockets({ board, switchLinks, switchVlans }: Wiring, networks: Networks): Socket[] {
  return Object.entries(board.switch ?? {}).flatMap(([name, { ports = [] }]) =>
    ports.flatMap((port) => {
      const { num, role, index } = port;
      if (!role) return [];
      const peers = ports.filter((other) => other.role === role);
      const number = peers.length > 1 ? (index ?? peers.indexOf(port) + 1) : "";
      const state = switchLinks.get(name)?.find((link) => link.port === num);
      const link = state && {
        up: Boolean(state.link),
        speed: state.speed || undefined,
        halfDuplex: Boolean(state.speed) && !state.duplex,
      };
      const id = switchSocket(name, num);
      return {
        id,
        label: `${role}${number}`,
        role,
        link,
        networks: switchVlans && (networks.get(id) ?? []),
      };
    }),
  );
}
