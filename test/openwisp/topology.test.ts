import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { expect, test } from "vitest";
import { type Options, section } from "../lab/router/settings.ts";
import * as sample from "../lab/topologies.ts";
import { type ManagedRouter, startManagedRouter } from "./managed-router.ts";

interface Graph {
  nodes: { id: string; local_addresses?: string[] }[];
  links: { source: string; target: string; cost: number; properties: { status: string } }[];
}

const KEY = "k3y+of&the=topology";

function addTopology({ organization }: ManagedRouter, parser: string): Promise<string> {
  return organization.add("network-topology/topology/", {
    label: parser,
    parser: `netdiff.${parser}Parser`,
    strategy: "receive",
    key: KEY,
    expiration_time: 0,
    published: true,
  });
}

function graphWhen(managed: ManagedRouter, id: string, holds: (graph: Graph) => boolean) {
  return managed.until(`the links of ${id}`, async () => {
    const graph = await managed.api.call<Graph>("GET", `network-topology/topology/${id}/`);
    return holds(graph) && graph;
  });
}

function linksOf({ links }: Graph): string[] {
  return links
    .map(({ source, target, cost, properties }) =>
      [...[source, target].sort(), cost, properties.status].join(" "),
    )
    .sort();
}

test("the server builds the right links from every type of topology", async (context) => {
  const olsrd = createServer(({ url }, reply) => {
    reply.end(url === "/top/mid" ? sample.OLSR_TXTINFO : sample.OLSR_JSONINFO);
  });
  await new Promise<void>((resolve) => olsrd.listen(0, "127.0.0.1", resolve));
  context.onTestFinished(() => void olsrd.close());
  const plugin = `http://127.0.0.1:${(olsrd.address() as AddressInfo).port}`;

  const managed = await startManagedRouter(context);
  const { router } = managed;
  const install = (path: string, output: string): void =>
    router.write(path, `#!/bin/sh\ncat <<'EOF'\n${output.trimEnd()}\nEOF\n`, 0o755);
  install("/usr/sbin/batadv-vis", sample.BATMAN);
  install("/usr/bin/wg", sample.wireguardDump(Math.floor(Date.now() / 1000)));
  install("/usr/bin/zerotier-cli", sample.ZEROTIER);
  install("/usr/bin/graph", sample.NETJSON);
  router.write("/var/run/openvpn.hub.status", sample.OPENVPN_1);
  router.write("/tmp/status3", sample.OPENVPN_3);

  const mesh = ["10.0.0.1 10.0.0.2 2 up", "10.0.0.2 10.0.0.3 1.5 up"];
  const clients = ["Depot_ east openvpn-server 1 up", "openvpn-server shop 1 up"];
  const peers = [`${sample.wireguardKey("near")} wg0 1 up`];
  const cases: [parser: string, options: Options, links: string[]][] = [
    ["Olsr", { type: "olsr", url: `${plugin}/topology/mid` }, mesh],
    ["Olsr", { type: "olsr", url: `${plugin}/top/mid` }, mesh],
    ["Batman", { type: "batman-adv" }, ["02:00:00:00:00:01 02:00:00:00:00:02 1.25 up"]],
    ["Openvpn", { type: "openvpn" }, clients],
    ["Openvpn", { type: "openvpn", file: "/tmp/status3" }, clients],
    ["Wireguard", { type: "wireguard" }, peers],
    ["Wireguard", { type: "command", command: "wg show all dump" }, peers],
    ["ZeroTier", { type: "zerotier" }, ["bbbbbbbbbb controller 12 up"]],
    ["NetJson", { type: "command", command: "graph" }, ["north south 96 up"]],
  ];
  const ids: string[] = [];
  for (const [parser] of cases) ids.push(await addTopology(managed, parser));
  const sections = cases.map(([, options], index) =>
    section("topology", `t${index}`, { id: ids[index], key: KEY, ...options }),
  );
  router.write("/etc/config/belay", sections.join(""));
  router.signal("SIGHUP");

  for (const [index, [parser, , links]] of cases.entries()) {
    const graph = await graphWhen(managed, ids[index], (graph) => graph.links.length > 0);
    expect(linksOf(graph), `t${index}`).toEqual(links);
    expect(JSON.stringify(graph)).not.toContain("SECRET");
    if (parser !== "Olsr") continue;
    const first = graph.nodes.find(({ id }) => id === "10.0.0.1");
    expect(first?.local_addresses).toEqual(["10.1.0.1", "10.2.0.1"]);
  }
  expect((await router.status()).problems).toEqual([]);
});

test("a section from a template reports, and only a true reading takes a link down", async (context) => {
  const managed = await startManagedRouter(context);
  const { router } = managed;
  const id = await addTopology(managed, "Openvpn");
  const problem = (code: string) =>
    managed.until(code, async () => (await router.status()).problems.find((p) => p.code === code));
  const common = { config_name: "topology", id, type: "openvpn", file: "/tmp/status" };
  router.write("/tmp/status", sample.OPENVPN_1);
  const template = await managed.organization.addTemplate({
    belay: [
      { ...common, config_value: "hub", key: KEY, interval: 1 },
      { ...common, config_value: "stale", key: "an-old-key" },
    ],
  });
  expect(await managed.assign(template)).toMatchObject({ status: "applied" });
  await graphWhen(managed, id, ({ links }) => links.length === 2);
  expect((await problem("topology-refused")).message).toMatch(/^topology stale: .*key is wrong/);

  router.write("/tmp/status", "");
  await problem("topology-unreadable");
  const kept = await graphWhen(managed, id, () => true);
  expect(kept.links.map(({ properties }) => properties.status)).toEqual(["up", "up"]);

  router.write("/tmp/status", sample.OPENVPN_1.replace(/^.*shop.*\n/gm, ""));
  const graph = await graphWhen(managed, id, (graph) => linksOf(graph).join().includes("down"));
  expect(linksOf(graph)).toEqual(["Depot_ east openvpn-server 1 up", "openvpn-server shop 1 down"]);
  expect(router.log()).not.toContain(KEY);
});
