import type { Sample } from "./model.ts";
import type { Sources } from "./sources.ts";
import { tidyTexts, unlessEmpty } from "./values.ts";

/** netifd's own record, where it is kept since and before OpenWrt 21.02; then the system's. */
const RESOLVER_FILES = [
  "/tmp/resolv.conf.d/resolv.conf.auto",
  "/tmp/resolv.conf.auto",
  "/etc/resolv.conf",
];

export async function collectDns(
  sources: Pick<Sources, "interfaces" | "read">,
): Promise<Pick<Sample, "dns_servers" | "dns_search">> {
  const interfaces = await sources.interfaces;
  const resolver =
    interfaces.length > 0 ? "" : (RESOLVER_FILES.map(sources.read).find(Boolean) ?? "");

  function gather(field: "dns-server" | "dns-search", lines: RegExp): string[] | undefined {
    const values = [
      ...interfaces.flatMap((entry) => tidyTexts(entry[field])),
      ...[...resolver.matchAll(lines)].flatMap((line) => tidyTexts(line[1]?.split(/\s+/))),
    ];
    return unlessEmpty([...new Set(values)]);
  }
  return {
    dns_servers: gather("dns-server", /^nameserver[ \t]+(\S+)/gm),
    dns_search: gather("dns-search", /^search[ \t]+([^#;\n]+)/gm),
  };
}
