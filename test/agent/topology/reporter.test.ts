import { expect, test } from "vitest";
import "../../../agent/topology/reporter.ts";
import { type Outcome, plainReply, type Request } from "../../lab/controller/messages.ts";
import { type Options, section } from "../../lab/router/settings.ts";
import { MINUTE, SECOND, startSimulation } from "../../lab/sim/simulation.ts";
import * as sample from "../../lab/topologies.ts";

const ID = "0a1b2c3d-0000-4000-8000-00000000000f";
const KEY = "topology&secret";

function topology(name: string, options: Options): string {
  return section("topology", name, { id: ID, key: KEY, ...options });
}
const GRAPH = topology("graph", { type: "file", file: "/tmp/graph", interval: 60 });

async function start() {
  const simulation = await startSimulation();
  const { router, controller, sites } = simulation;
  const posts: (Request & { at: number })[] = [];
  const server = { reply: plainReply(200, "{}") as Outcome };
  const handle = (request: Request) => {
    if (!request.url.includes("/network-topology/")) return controller.handle(request);
    posts.push({ ...request, at: simulation.now });
    return server.reply;
  };
  sites.set(new URL(simulation.url).host, { server: { handle }, validFrom: 0 });
  router.disk.put("/tmp/graph", sample.NETJSON);
  const configure = async (text: string) => {
    router.disk.put("/etc/config/belay", text);
    router.signal("SIGHUP");
    await simulation.pass(11 * SECOND);
  };
  const problems = async () =>
    (await router.status()).problems.map((p) => `${p.code} ${p.message}`);
  return { simulation, router, posts, server, configure, problems };
}

test("a pushed section posts at jittered intervals until it is withdrawn", async () => {
  const { simulation, posts } = await start();
  const id = ID.replaceAll("-", "").toUpperCase();
  await simulation.push({ "etc/config/belay": GRAPH.replace(ID, id) });
  await simulation.pass(5 * MINUTE);
  expect(posts[0]).toMatchObject({
    url: `${simulation.url}/api/v1/network-topology/topology/${ID}/receive/?key=topology%26secret`,
    headers: { "content-type": "text/plain" },
    body: sample.NETJSON,
  });
  const gaps = posts.slice(1).map(({ at }, index) => at - posts[index].at);
  expect(new Set(gaps).size).toBeGreaterThan(3);
  for (const gap of gaps) expect(Math.abs(gap - MINUTE)).toBeLessThan(6.1 * SECOND);

  await simulation.push({});
  posts.length = 0;
  await simulation.pass(3 * MINUTE);
  expect(posts).toEqual([]);
});

test("a diff hides the key", async () => {
  const { simulation, router } = await start();
  await simulation.push({ "etc/config/belay": GRAPH });
  router.disk.put("/etc/config/belay", GRAPH.replace(KEY, `${KEY}2`));
  const { stdout } = await router.belay("diff");
  expect(stdout).toContain("graph.key");
  expect(stdout + router.log()).not.toContain(KEY);
});

test("bad sections are named, never quoted, and spoil no other", async () => {
  const { router, posts, configure, problems } = await start();
  await configure(
    [
      topology("swapped", { id: KEY, type: "wg" }),
      "config topology\n\toption type babel\n",
      topology("bare", { type: "command" }),
      topology("both", { type: "netjson", file: "/tmp/graph", command: "true" }),
      topology("relative", { type: "wg", file: "dump" }),
      GRAPH.replace("'60'", "soon"),
    ].join(""),
  );
  expect((await problems()).map((line) => line.replace(/; it must.*/, ""))).toEqual(
    [
      "swapped: option id is not valid",
      "@topology[1]: option id is missing",
      "@topology[1]: option key is missing",
      "@topology[1]: option type is not valid",
      "bare: it needs exactly one of the options command, file and url.",
      "both: it needs exactly one of the options command, file and url.",
      "relative: option file is not valid",
      "graph: option interval is not valid",
    ].map((fault) => `bad-settings /etc/config/belay: topology ${fault}`),
  );
  expect(posts).toHaveLength(1);
  expect(router.log()).not.toContain(KEY);
});

test("the last sound sections go on while the file is damaged", async () => {
  const { simulation, posts, configure } = await start();
  await configure(GRAPH);
  await configure("config topology 'open\n");
  await simulation.pass(MINUTE);
  expect(posts).toHaveLength(2);
});

test.each([
  ["", "the reading is empty"],
  [sample.NETJSON.slice(0, -1), "the reading is not a NetJSON NetworkGraph"],
  [sample.NETJSON.padEnd(2 ** 20), "the reading is over the limit of 1 MiB"],
])("a bad reading is not posted, is logged once, and clears (%#)", async (text, reason) => {
  const { simulation, router, posts, configure, problems } = await start();
  router.disk.put("/tmp/graph", text);
  await configure(GRAPH);
  await simulation.pass(3 * MINUTE);
  expect(posts).toEqual([]);
  expect((await problems()).join()).toContain(`topology-unreadable topology graph: ${reason}`);
  expect(router.log().split(reason)).toHaveLength(2);

  router.disk.put("/tmp/graph", `\ufeff${sample.NETJSON}`);
  await simulation.pass(MINUTE);
  expect(posts[0].body).toBe(sample.NETJSON);
  expect(await problems()).toEqual([]);
});

test("a program that hangs is killed, and holds up no other topology", async () => {
  const { simulation, router, posts, configure, problems } = await start();
  router.programs.define("/sbin/wg", { takes: Infinity });
  await configure(topology("vpn", { type: "wg" }) + topology("zt", { type: "zt" }) + GRAPH);
  expect(posts).toHaveLength(1);
  await simulation.pass(10 * SECOND);
  const run = router.programs.runs.find(({ line }) => line === "/sbin/wg show all dump");
  expect(run?.ended).toEqual({ at: Number(run?.at) + 10 * SECOND, killed: true });
  expect(await problems()).toEqual([
    "topology-unreadable topology vpn: wg did not finish in time and was ended",
    "topology-unreadable topology zt: zerotier-cli is not installed",
  ]);
});

test("a command goes to the shell whole, and its failure quotes nothing", async () => {
  const { router, posts, configure, problems } = await start();
  router.programs.define("/bin/sh", { code: 3, stdout: sample.NETJSON });
  const command = "graph --token=SECRET | head";
  await configure(topology("piped", { type: "command", command }));
  expect(router.programs.runs.at(-1)?.command.args).toEqual(["-c", command]);
  expect(posts).toEqual([]);
  expect(await problems()).toEqual([
    "topology-unreadable topology piped: the command failed with exit code 3",
  ]);
});

test("OLSR falls back from jsoninfo to txtinfo, and NetJSON asks the netjson plugin", async () => {
  const { simulation, posts, configure } = await start();
  const pages = new Map([
    ["http://127.0.0.1:2006/top/mid", sample.OLSR_TXTINFO],
    ["http://127.0.0.1:2005/NetworkGraph", sample.NETJSON],
  ]);
  const handle = ({ url }: Request) =>
    pages.has(url) ? plainReply(200, `${pages.get(url)}`) : "drop";
  simulation.sites.set("127.0.0.1", { server: { handle }, validFrom: 0 });
  await configure(topology("mesh", { type: "olsr" }));
  await configure(topology("mesh", { type: "netjson" }));
  pages.set("http://127.0.0.1:9090/topology/mid", sample.OLSR_JSONINFO);
  await configure(topology("mesh", { type: "olsr" }));
  expect(posts.map(({ body }) => body)).toEqual([
    expect.stringContaining("10.0.0.1\t10.1.0.1;10.2.0.1\n"),
    sample.NETJSON,
    expect.stringContaining("tcEdgeCost"),
  ]);
});

test("OpenVPN's one server is found among clients, and a second needs the option file", async () => {
  const { simulation, router, posts, configure, problems } = await start();
  router.disk.put("/var/run/openvpn.uplink.status", "OpenVPN STATISTICS\nEND\n");
  router.disk.put("/etc/config/openvpn", section("openvpn", "hub", { status: "/tmp/hub.log 30" }));
  router.disk.put("/tmp/hub.log", sample.OPENVPN_1.replaceAll("\n", "\r\n"));
  await configure(topology("vpn", { type: "openvpn" }));
  expect(posts[0].body).toContain("\nshop,");

  router.disk.put("/var/run/openvpn.other.status", sample.OPENVPN_3);
  router.signal("SIGUSR1");
  await simulation.pass(SECOND);
  expect((await problems()).join()).toContain("more than one OpenVPN server");
});

test.each([
  [400, `bad ${KEY} at ?key=topology%26secret`, "topology-refused", "(bad *** at ?key=***)"],
  [404, "<html>", "topology-refused", "no topology with this id"],
  [200, "<html>Sign in", "not-controller", "HTTP 200"],
  [502, "", "controller-busy", "HTTP 502"],
])("HTTP %i is a problem that hides the key", async (status, body, code, words) => {
  const { server, configure, problems } = await start();
  server.reply = plainReply(status, body);
  await configure(GRAPH);
  const [problem] = await problems();
  expect(problem).toMatch(new RegExp(`^${code} topology graph: `));
  expect(problem).toContain(words);
});

test("Retry-After holds even against SIGUSR1", async () => {
  const { simulation, router, posts, server, configure } = await start();
  server.reply = { ...plainReply(429, ""), headers: { "retry-after": "200" } };
  await configure(GRAPH);
  router.signal("SIGUSR1");
  await simulation.until("a second try", () => posts[1]);
  expect(posts[1].at - posts[0].at).toBeGreaterThanOrEqual(200 * SECOND);
});

test("nothing is sent to a controller whose certificate fails", async () => {
  const { router, posts, configure, problems } = await start();
  router.link.fault = "certificate";
  await configure(GRAPH);
  expect(posts).toEqual([]);
  expect((await problems()).join()).toContain("tls-failed topology graph: ");
});

test("nothing is read while a change is on trial", async () => {
  const { simulation, router, configure } = await start();
  router.programs.define("/usr/bin/wg", { stdout: sample.wireguardDump(0) });
  await configure(topology("vpn", { type: "wg", interval: 5 }));
  const reads = () => router.programs.runs.filter(({ line }) => line.includes("/wg ")).length;
  simulation.offer({ "etc/config/system": section("system", "system", { hostname: "other" }) });
  await simulation.until("the trial", () => router.phase === "unconfirmed");
  router.link.fault = "black-hole";
  const before = reads();
  await simulation.pass(MINUTE);
  expect([router.phase, reads()]).toEqual(["unconfirmed", before]);
  await simulation.until("a reading after the rollback", () => reads() > before);
});
