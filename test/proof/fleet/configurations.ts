/** What the operator saves on the controller: good configurations, lockouts and faulty archives. */
import { md5Hex } from "../../../agent/text/md5.ts";
import { UPLINK } from "../../lab/router/hardware.ts";
import type { Options } from "../../lab/router/settings.ts";
import { pick, type Random } from "../../lab/sim/random.ts";
import { section } from "../../lab/sim/simulation.ts";
import { buildArchive, type Member } from "../../lab/tar.ts";
import { some } from "./chance.ts";
import { type Facts, factsOfFile, overlay, SECRET } from "./facts.ts";

export interface Configuration {
  readonly kind: "good" | "lockout" | "faulty";
  readonly archive: Uint8Array;
  readonly checksum: string;
  /** What it asks for. */
  readonly facts: Facts;
  /** For a faulty one, the problem code that it deserves. */
  readonly code?: string | undefined;
}

/** `n` is different each time. */
type Template = (n: number) => Member;

function uci(name: string, ...sections: string[]): Member {
  return { path: `etc/config/${name}`, content: sections.join("") };
}

function anonymousRule(port: number): string {
  return `\nconfig rule\n\toption name 'Allow-${port}'\n\toption dest_port '${port}'\n`;
}

const wan = (options: Options): Member => uci("network", section("interface", "wan", options));
const agent = (options: Options): Member => uci("openwisp", section("controller", "http", options));
const fixed = (ipaddr: string, gateway: string): Member =>
  wan({ proto: "static", ipaddr, netmask: "255.255.255.0", gateway });

const TEMPLATES: readonly Template[] = [
  (n) =>
    uci("system", section("timeserver", "ntp", { enabled: n % 2, server: [`${n}.ntp.example`] })),
  (n) => fixed(`${UPLINK.subnet}${10 + (n % 200)}`, UPLINK.gateway),
  (n) =>
    uci("network", section("interface", "guest", { proto: "static", ipaddr: `10.${n % 250}.0.1` })),
  (n) => uci("wireless", section("wifi-device", "radio0", { channel: 1 + (n % 11) })),
  (n) =>
    uci("wireless", section("wifi-iface", "staff", { device: "radio0", key: `${SECRET}-${n}` })),
  (n) => uci("firewall", anonymousRule(22), anonymousRule(1000 + n)),
  (n) => uci("dhcp", section("dhcp", "lan", { limit: 20 + (n % 100) })),
  (n) => uci("tunnel", section("peer", "hub", { port: n, certificate: "/etc/x509/hub.pem" })),
  (n) => ({ path: "etc/x509/hub.pem", content: `${SECRET} ${n}\n`, mode: 0o600 }),
  (n) => ({ path: "etc/banner", content: `Welcome ${n}\n`, mode: n % 2 ? 0o644 : 0o640 }),
  (n) => agent({ interval: 110 + (n % 20) }),
];

const LOCKOUTS: readonly Member[] = [
  fixed("198.51.100.7", "198.51.100.1"),
  wan({ device: "eth7" }),
  wan({ disabled: 1 }),
  agent({ url: "https://elsewhere.example" }),
  agent({ key: "0".repeat(32) }),
  agent({ cacert: "/etc/ssl/missing.pem" }),
];

type Spoil = (members: readonly Member[]) => Uint8Array;
const adding =
  (member: Member): Spoil =>
  (members) =>
    pack([...members, member]);

const FAULTS: readonly (readonly [code: string, spoil: Spoil])[] = [
  [
    "bad-uci",
    adding(uci("wireless", `\nconfig wifi-iface 'shop'\n\toption key 'it's ${SECRET}'\n`)),
  ],
  ["bad-uci", adding(uci("network", section("interface", "with-dash", {})))],
  ["unsafe-path", adding({ path: "../../outside", content: "" })],
  ["unsafe-path", adding({ path: "etc/belay/record", content: "" })],
  ["unsafe-path", adding({ path: "etc/shortcut", content: "/etc/shadow", type: "link" })],
  ["bad-settings", adding(agent({ interval: "soon" }))],
  ["bad-archive", (members) => pack(members).subarray(0, -12)],
];

/** Members with one path are joined, as the controller joins templates. */
function join(members: readonly Member[]): Member[] {
  const byPath = new Map<string, Member>();
  for (const member of members) {
    const content = `${byPath.get(member.path)?.content ?? ""}${member.content}`;
    byPath.set(member.path, { ...member, content });
  }
  return [...byPath.values()];
}

function pack(members: readonly Member[]): Uint8Array {
  return buildArchive(join(members));
}

/** Changes a few templates at a time, and never saves the same configuration twice. */
export class Operator {
  readonly #random: Random;
  readonly #assigned = new Map<Template, Member>();
  #saves = 0;

  constructor(random: Random) {
    this.#random = random;
  }

  next(): Configuration {
    const random = this.#random;
    const n = ++this.#saves;
    for (const template of some(random, 0.15, TEMPLATES)) {
      if (random() < 0.4) this.#assigned.delete(template);
      else this.#assigned.set(template, template(n));
    }
    const kind = pick(random, [...Array(6).fill("good"), "lockout", "faulty"]);
    const members = join([
      uci("system", section("system", "system", { hostname: `router-${n}` })),
      ...this.#assigned.values(),
      ...(kind === "lockout" ? [pick(random, LOCKOUTS)] : []),
    ]);
    const [code, build] = kind === "faulty" ? pick(random, FAULTS) : [undefined, pack];
    const archive = build(members);
    const facts = overlay(
      members.map(({ path, mode = 0o644, content }) => factsOfFile(`/${path}`, mode, `${content}`)),
    );
    return { kind, archive, checksum: md5Hex(archive), facts, code };
  }
}
