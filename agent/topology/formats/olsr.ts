import { areNames, type Fields, isListOf, noLinks, parseJson } from "./format.ts";

/** olsrd counts costs in 1024ths, and calls a link broken from this one up. */
const UNIT = 1024;
const BROKEN = 2 ** 22;

const TXT_LINK = /^(?:[\da-f.:]+\t){2}(?:[\d.]+\t){2}(?:[\d.]+|INFINITE)(?:\t[\d.]+)?$/i;
const TXT_ALIASES = /^[\da-f.:]+\t[\da-f.:;\t]*$/i;

/** The topology and MID tables of olsrd's jsoninfo or txtinfo plugin. */
export function olsr(text: string): string | undefined {
  return jsoninfo(parseJson(text)) ?? txtinfo(text);
}

function jsoninfo({ topology, mid }: Fields): string | undefined {
  const isSound =
    isListOf(mid, ({ aliases }) => isListOf(aliases, ({ ipAddress }) => ipAddress)) &&
    isListOf(
      topology,
      (link) =>
        areNames(link.lastHopIP, link.destinationIP) &&
        [link.tcEdgeCost, link.linkQuality, link.neighborLinkQuality].every(Number.isFinite),
    );
  if (!isSound) return undefined;
  const links = topology.filter((link) => {
    // OpenWISP divides by the unit. Today's olsrd, known by its `pathCost`, has already done so.
    const cost = Number(link.tcEdgeCost) * ("pathCost" in link ? UNIT : 1);
    link.tcEdgeCost = cost;
    return cost < BROKEN;
  });
  return links.length > 0 ? JSON.stringify({ topology: links, mid }) : noLinks();
}

function txtinfo(text: string): string | undefined {
  const [links, aliases] = [rowsOf(text, "Topology", TXT_LINK), rowsOf(text, "MID", TXT_ALIASES)];
  if (!links || !aliases) return undefined;
  if (links.every((row) => row.includes("INFINITE"))) noLinks();
  return [
    "Table: Topology\nDest. IP\tLast hop IP\tLQ\tNLQ\tCost",
    ...links,
    "\nTable: MID\nIP address\tAliases",
    // Today's olsrd has tabs between aliases, and OpenWISP looks for semicolons.
    ...aliases.map((row) => row.replace(/\t+/g, ";").replace(";", "\t")),
    "\n",
  ].join("\n");
}

/** A table is its title, a heading and rows. Only the empty line after it shows that it is whole. */
function rowsOf(text: string, title: string, shape: RegExp): string[] | undefined {
  const start = text.indexOf(`Table: ${title}\n`);
  const end = text.indexOf("\n\n", start);
  const rows = text.slice(start, end).split("\n").slice(2);
  return start >= 0 && end >= 0 && rows.every((row) => shape.test(row)) ? rows : undefined;
}
