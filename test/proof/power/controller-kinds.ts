/** Changes that the controller brings. */
import { deepEqual, match } from "node:assert/strict";
import { BROAD, WAN_LOCKOUT } from "../../agent/transaction/changes.ts";
import type { ServedFiles } from "../../lab/controller/controller.ts";
import type { SimRouter } from "../../lab/sim/router.ts";
import { BASE, hostname, section } from "../../lab/sim/simulation.ts";
import type { Kind } from "./kind.ts";

const EXTRA = { "etc/config/extra": section("thing", "main", { size: 1 }) };
const FAULTY = { "etc/config/system": "config system 'system'\n\toption hostname 'it's'\n" };
const NOBODY = { mode: 0o640, uid: 65534, gid: 101 };

const withMotd = (content: string, mode = 0o644): ServedFiles => ({
  ...BASE,
  "etc/motd": { content, mode },
});
const nameOf = (router: SimRouter): unknown => router.uci("system.@system[0].hostname");

function randomiseMacs({ disk, random }: SimRouter): void {
  for (const device of disk.list("/sys/class/net")) {
    const digits = random().toString(16).slice(2, 8).replace(/../g, ":$&");
    disk.put(`/sys/class/net/${device}/address`, `02:00:00${digits}\n`);
    disk.put(`/sys/class/net/${device}/addr_assign_type`, "1\n");
  }
}

export const CONTROLLER_KINDS: readonly Kind[] = [
  {
    name: "a changed package",
    from: BASE,
    to: hostname("changed"),
    verify: (router) => deepEqual(nameOf(router), "changed"),
  },
  {
    name: "a new package",
    from: BASE,
    to: { ...BASE, ...EXTRA },
    verify: (router) => deepEqual(router.uci("extra.main.size"), "1"),
  },
  {
    name: "a removed package",
    from: { ...BASE, ...EXTRA },
    to: BASE,
    verify: ({ disk }) => deepEqual(disk.stat("/etc/config/extra"), undefined),
  },
  {
    name: "a new file in new folders",
    from: BASE,
    to: { ...BASE, "opt/vpn/keys/client.pem": { content: "secret\n", mode: 0o600 } },
    verify: ({ disk }) => deepEqual(disk.stat("/opt/vpn/keys/client.pem")?.mode, 0o600),
  },
  {
    name: "a changed file of another owner",
    from: BASE,
    prepare: ({ router }) => router.disk.put("/etc/motd", "ours\n", NOBODY),
    to: withMotd("mine\n"),
    verify: ({ disk }) => deepEqual(disk.read("/etc/motd"), "mine\n"),
  },
  {
    name: "a removed file",
    from: withMotd("hello\n"),
    to: BASE,
    verify: ({ disk }) => deepEqual(disk.stat("/etc/motd"), undefined),
  },
  {
    name: "a changed mode",
    from: withMotd("hello\n"),
    to: withMotd("hello\n", 0o600),
    verify: ({ disk }) => deepEqual(disk.stat("/etc/motd")?.mode, 0o600),
  },
  {
    name: "several packages and a file, with the uplink restarted",
    from: BASE,
    to: BROAD,
    verify: (router) =>
      deepEqual([nameOf(router), router.uci("network.wan.metric")], ["broad", "5"]),
  },
  {
    name: "a new checksum that changes no file",
    from: BASE,
    to: { "etc/config/system": `${BASE["etc/config/system"]}\n` },
    verify: ({ disk }) => match(disk.read("/etc/belay/record") ?? "", /"generation":2/),
  },
  {
    name: "the agent's own settings",
    from: BASE,
    to: {
      ...BASE,
      "etc/config/openwisp": section("controller", "http", { interval: 90, cacert: "/etc/ca.pem" }),
      "etc/ca.pem": "certificate\n",
    },
    verify: (router) => deepEqual(router.uci("openwisp.http.cacert"), "/etc/ca.pem"),
  },
  {
    name: "registration, and the first apply with its tidy-up",
    to: BASE,
    verify: (router) => deepEqual(router.uci("wireless.default_radio0.ssid"), undefined),
  },
  {
    name: "registration, and a refused first archive",
    to: FAULTY,
    report: "error",
    verify: (router) => match(router.log(), /registered as new.*\[bad-uci\]/s),
  },
  {
    name: "registration with a MAC address that is random at each boot",
    equip: randomiseMacs,
    to: FAULTY,
    report: "error",
    verify: ({ disk }) => match(disk.read("/etc/belay/mac") ?? "", /^02:00:00/),
  },
  {
    name: "a refused archive",
    from: BASE,
    to: { ...EXTRA, ...FAULTY },
    report: "error",
    verify: (router) => match(router.log(), /\[bad-uci\]/),
  },
  {
    name: "a lockout and its rollback",
    from: withMotd("hello\n"),
    to: { ...WAN_LOCKOUT, "etc/extra/key": "secret\n" },
    report: "error",
    verify: (router) => match(router.log(), /\[lockout\]/),
  },
  {
    name: "a wrong key for the agent, and its rollback",
    from: BASE,
    to: { ...BASE, "etc/config/openwisp": section("controller", "http", { key: "wrong" }) },
    report: "error",
    verify: (router) => match(router.log(), /was rolled back/),
  },
];
