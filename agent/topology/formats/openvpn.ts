/**
 * An OpenVPN server's status file. OpenWISP reads only version 1, and release 1.2 only as OpenVPN
 * 2.4 wrote it, so every version is rewritten to that.
 */

const CLIENTS = "Common Name,Real Address,Bytes Received,Bytes Sent,Connected Since";
const ROUTES = "Virtual Address,Common Name,Real Address,Last Ref";

export function isServerStatus(text: string): boolean {
  return /^(?:OpenVPN CLIENT LIST$|HEADER[,\t]CLIENT_LIST)/m.test(text);
}

export function openvpn(text: string): string | undefined {
  // OpenVPN rewrites the file in place, so it can be caught without its end.
  if (!isServerStatus(text) || !text.trimEnd().endsWith("\nEND")) return undefined;
  const updated = /^(?:Updated|TIME)[,\t]([^,\t\n]+)/m.exec(text)?.[1];
  const clients = table(text, CLIENTS, "CLIENT_LIST", "\nROUTING TABLE\n");
  const routes = table(text, ROUTES, "ROUTING_TABLE", "\nGLOBAL STATS\n");
  if (!updated || !clients || !routes) return undefined;
  const queue = /queue length[,\t](\d+)/.exec(text)?.[1] ?? 0;
  return `OpenVPN CLIENT LIST
Updated,${oldDate(updated)}
${clients}
ROUTING TABLE
${routes}
GLOBAL STATS
Max bcast/mcast queue length,${queue}
END
`;
}

/** Versions 2 and 3 begin each row with `tag`; version 1 has rows from `heading` up to `end`. */
function table(text: string, heading: string, tag: string, end: string): string | undefined {
  const [, separator = ",", tagged] = new RegExp(`^HEADER([,\t])(${tag}.*)`, "m").exec(text) ?? [];
  const lines = tagged
    ? text.split("\n").filter((line) => line.startsWith(tag + separator))
    : text.split(`\n${heading}`)[1]?.split(end)[0]?.split("\n").slice(1);
  const columns = (tagged ?? heading).split(separator);
  const wanted = heading.split(",");
  if (!lines || !wanted.every((column) => columns.includes(column))) return undefined;
  const name = columns.indexOf("Common Name");
  const rows = [heading];
  for (const line of lines) {
    const cells = line.split(separator);
    const extra = cells.length - columns.length;
    if (extra < 0) return undefined;
    // Nothing escapes a comma in a name.
    cells.splice(
      name,
      0,
      cells
        .splice(name, extra + 1)
        .join("_")
        .replaceAll(",", "_"),
    );
    rows.push(wanted.map((column) => oldCell(column, cells[columns.indexOf(column)] ?? "")).join());
  }
  return rows.join("\n");
}

function oldCell(column: string, cell: string): string {
  if (column === "Common Name") return cell;
  if (column === "Real Address") return oldAddress(cell);
  // A MAC address has its VLAN after it.
  return oldDate(cell).replace(/@\d+$/, "");
}

/** `ADDRESS:PORT` with no protocol or brackets. OpenVPN often leaves out an IPv6 client's port. */
function oldAddress(cell: string): string {
  const address = cell.replace(/^(?:udp|tcp)[\w-]*:/, "");
  const [, host = address, port = 0] = /^\[?([\d.]+|[^[\]]+(?=\]))\]?:(\d+)$/.exec(address) ?? [];
  return `${host}:${port}`;
}

/** `2026-12-21 16:00:00` as `Mon Dec 21 16:00:00 2026`. Other text stays. */
function oldDate(cell: string): string {
  if (!/^\d{4}-\d\d-\d\d [\d:]{8}$/.test(cell)) return cell;
  const date = new Date(`${cell.replace(" ", "T")}Z`).toUTCString();
  return date.replace(/, (\d+) (\w+) (\d+) (\S+) GMT/, " $2 $1 $4 $3");
}
