/** The JSON formats that OpenWISP reads as they come. Each check asks for what its parser needs. */
import { unusable } from "../unusable.ts";
import { areNames, type Fields, isListOf, noLinks, parseJson } from "./format.ts";

export function netjson(text: string): string | undefined {
  const graph = parseJson(text);
  const { nodes, links } = graph;
  if (graph.type !== "NetworkGraph") return undefined;
  if (!["protocol", "version", "metric"].every((field) => field in graph)) {
    lacks("protocol, version and metric");
  }
  if (!isListOf(nodes, ({ id }) => areNames(id))) lacks("nodes, each with text as its id");
  const isLink = ({ source, target, cost }: Fields): boolean =>
    areNames(source, target) && Number.isFinite(cost);
  if (!isListOf(links, isLink)) lacks("links, each with a source, a target and a number as cost");
  if (links.length === 0 && nodes.length < 2) noLinks();
  // A graph that was made from a WireGuard dump carries its keys as properties.
  return text.replace(/("(?:private|preshared)[_-]?key"\s*:\s*)"(?:[^"\\]|\\.)*"/gi, "$1null");
}

/** People write these by hand, so the message says what to mend. */
function lacks(what: string): never {
  unusable(`the reading is not a whole NetworkGraph: it needs ${what}`);
}

/** `batadv-vis -f jsondoc`. */
export function batman(text: string): string | undefined {
  const { vis } = parseJson(text);
  let links = 0;
  const isVis = isListOf(
    vis,
    ({ primary, neighbors }) =>
      areNames(primary) &&
      isListOf(neighbors, ({ neighbor, metric }) => {
        links++;
        return areNames(neighbor) && Number.parseFloat(String(metric)) >= 0;
      }),
  );
  if (!isVis) return undefined;
  return links > 0 ? text : noLinks();
}

/** `zerotier-cli peers -j`. A node that is online lists at least the root servers. */
export function zerotier(text: string): string | undefined {
  const peers: unknown = parseJson(text);
  const isPeers = isListOf(
    peers,
    ({ address, role, paths }) => areNames(address) && (role !== "LEAF" || isListOf(paths, Object)),
  );
  if (!isPeers) return undefined;
  return peers.length > 0 ? text : noLinks();
}
