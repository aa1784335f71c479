/** A sample as an operator wants it at a glance. */
import { columns } from "../cli/columns.ts";
import { cut, oneLine } from "../text/cut.ts";
import type { Interface, Mobile, Resources, Sample } from "./model.ts";

type Cell = string | number | false | undefined;

const LONGEST_NAME = 40;

/** `isSwapped` tells whose counters the sample has swapped; here they run the true way. */
export function summary(sample: Sample, isSwapped: (device: string) => boolean): string {
  const interfaces = sample.interfaces ?? [];
  return [
    table(overview(sample)),
    titled(
      ["Interface", "Type", "State", "Received", "Sent", "Addresses"],
      interfaces.map((device) => interfaceRow(device, isSwapped(device.name))),
    ),
    titled(
      ["Wi-Fi", "SSID", "Mode", "Channel", "Power", "Noise", "Clients"],
      interfaces.flatMap(wifiRows),
    ),
    titled(["Client", "On", "Signal", "Address", "Name"], clientRows(sample)),
    titled(
      ["Modem", "Model", "Operator", "State", "Signal"],
      interfaces.flatMap(({ name, mobile }) => (mobile ? [[name, ...modemCells(mobile)]] : [])),
    ),
  ]
    .filter(Boolean)
    .join("\n");
}

/** Every cell passes here: none can steer the terminal, or reverse the text after it. */
function table(rows: readonly Cell[][]): string {
  const shown = (cell: Cell): string =>
    oneLine(String(cell === false ? "" : (cell ?? "")).replace(/\p{Cf}/gu, "")) || "-";
  return columns(rows.map((row) => row.map(shown)));
}

function titled(titles: string[], rows: readonly Cell[][]): string {
  return rows.length > 0 ? table([titles, ...rows]) : "";
}

function phrase(...parts: Cell[]): string {
  return parts.filter(Boolean).join(", ");
}

function overview({ general, resources = {}, ...sample }: Sample): Cell[][] {
  const { load, cpus, memory, swap, disk = [] } = resources;
  const rows: Cell[][] = [
    ["Router", phrase(general?.hostname, general?.uptime && `up ${duration(general.uptime)}`)],
    [
      "Load",
      load &&
        `${load.map((one) => one.toFixed(2)).join(" ")} on ${cpus} CPU${cpus === 1 ? "" : "s"}`,
    ],
    ["Memory", memory && usage(memory.total - (memory.available ?? memory.free), memory.total)],
    ["Swap", swap?.total && usage(swap.total - swap.free, swap.total)],
    ...disk
      // The firmware's image is always full.
      .filter(({ mount_point }) => mount_point !== "/rom")
      .map((one) => ["Disk", `${usage(one.used_bytes, one.size_bytes)} on ${one.mount_point}`]),
    ...activity(resources),
    ["DNS", sample.dns_servers?.join(" ")],
    ["DHCP leases", sample.dhcp_leases?.length],
    ["Neighbours", sample.neighbors?.length],
  ];
  return rows.filter(([, value]) => value);
}

function activity({ processes, connections }: Resources): Cell[][] {
  const states = Object.entries(processes ?? {}).map(([state, n]) => n > 0 && `${n} ${state}`);
  const tracked = (protocol: "tcp" | "udp"): Cell =>
    connections &&
    `${connections.ipv4[protocol] + connections.ipv6[protocol]} ${protocol.toUpperCase()}`;
  return [
    ["Processes", phrase(...states)],
    ["Connections", phrase(tracked("tcp"), tracked("udp"))],
  ];
}

function interfaceRow(device: Interface, swapped: boolean): Cell[] {
  const { statistics, addresses = [] } = device;
  const traffic = [statistics?.rx_bytes, statistics?.tx_bytes].map(size);
  return [
    device.name,
    device.type,
    device.up ? `up ${device.speed ?? ""}` : "down",
    ...(swapped ? traffic.reverse() : traffic),
    addresses
      .filter(({ address }) => !address.startsWith("fe80:"))
      .map(({ address, mask }) => `${address}/${mask}`)
      .join(" "),
  ];
}

function wifiRows({ name, wireless }: Interface): Cell[][] {
  if (!wireless) return [];
  const { ssid, mode, channel, htmode = "", tx_power, noise, clients = [] } = wireless;
  const role = mode.replace("_", " ");
  return [[name, ssid, role, `${channel} ${htmode}`, dbm(tx_power), dbm(noise), clients.length]];
}

function clientRows({ interfaces = [], dhcp_leases = [] }: Sample): Cell[][] {
  const leases = new Map(dhcp_leases.map((lease) => [lease.mac.toLowerCase(), lease]));
  return interfaces.flatMap(({ name, wireless }) =>
    (wireless?.clients ?? []).map(({ mac, signal }) => {
      const { ip, client_name = "*" } = leases.get(mac.toLowerCase()) ?? {};
      return [mac, name, dbm(signal), ip, client_name !== "*" && cut(client_name, LONGEST_NAME)];
    }),
  );
}

function modemCells(mobile: Mobile): Cell[] {
  const signal = Object.entries(mobile.signal ?? {}).map(
    ([technology, values]) =>
      `${technology.toUpperCase()} ${Object.entries(values).flat().join(" ")}`,
  );
  return [mobile.model, mobile.operator_name, mobile.connection_status, phrase(...signal)];
}

function dbm(level: number | undefined): Cell {
  return level ? `${level} dBm` : undefined;
}

function usage(used: number, total: number): string {
  return `${Math.round((100 * used) / total)}% of ${size(total)} used`;
}

function size(bytes: number | undefined): Cell {
  if (bytes === undefined) return undefined;
  const power = Math.floor(Math.log2(bytes || 1) / 10);
  return power ? `${(bytes / 1024 ** power).toFixed(1)} ${" KMGTPE"[power]}iB` : `${bytes} B`;
}

function duration(seconds: number): string {
  const [days, hours, minutes] = [seconds / 86_400, (seconds / 3600) % 24, (seconds / 60) % 60];
  const lesser = `${Math.floor(hours)} h ${Math.floor(minutes)} min`;
  return days >= 1 ? `${Math.floor(days)} d ${lesser}` : lesser;
}
