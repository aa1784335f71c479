/** A router's flash as flat facts, which can be laid over one another and compared. */
import { parseUci } from "../../../ubus-bindings/uci/parse.ts";
import type { SimDisk } from "../../lab/sim/disk.ts";

/** Values by `package.section.option`, types by `package.section`, and files by path. */
export type Facts = ReadonlyMap<string, string>;

/** Every password and private key in the simulation holds this. */
export const SECRET = "hunter2";

/** The first apply names such sections, so they go by their type and their `name` option. */
const BORN_ANONYMOUS = new Set("system device defaults zone forwarding rule dnsmasq".split(" "));
/** Registration sets these, and the controller's answers show whether they are right. */
const IDENTITY = /^openwisp\.http\.(uuid|key|shared_secret)$/;
/** The last is the draft of a registration, which the next try takes over if it was cut short. */
export const AGENT_PATHS = ["/etc/belay", "/etc/openwisp", "/etc/config/.openwisp.belay"];

export function factsOfFile(path: string, mode: number, text: string): Facts {
  const name = /^\/etc\/config\/([\w-]+)$/.exec(path)?.[1];
  if (name === undefined) return new Map([[path, `${mode.toString(8)} ${text}`]]);
  const facts = new Map([[path, "a package"]]);
  for (const { type, name: own, options } of parseUci(name, text, { lenient: true }).sections) {
    let key = `${name}.${BORN_ANONYMOUS.has(type) ? `@${type}[${options.get("name") ?? ""}]` : own}`;
    while (facts.has(key)) key += " again";
    facts.set(key, type);
    for (const [option, value] of options) {
      const held = typeof value === "string" ? value : JSON.stringify(value);
      if (!IDENTITY.test(`${key}.${option}`)) facts.set(`${key}.${option}`, held);
    }
  }
  return facts;
}

/** Later layers win. */
export function overlay(layers: readonly Facts[]): Facts {
  const facts = new Map<string, string>();
  for (const layer of layers) for (const [key, value] of layer) facts.set(key, value);
  return facts;
}

export function differingKeys(a: Facts, b: Facts): string[] {
  const keys: string[] = [];
  for (const [key, value] of a) if (b.get(key) !== value) keys.push(key);
  for (const key of b.keys()) if (!a.has(key)) keys.push(key);
  return keys;
}

/** Gives the way to read all files but the agent's own. It parses only those that have changed. */
export function factReader(disk: SimDisk): () => Facts {
  const known = new Map<string, { readonly entry: string; readonly facts: Facts }>();
  const factsAt = ([path, entry]: [string, string]): Facts => {
    const last = known.get(path);
    if (last?.entry === entry) return last.facts;
    const stat = entry.startsWith("file") ? disk.stat(path) : undefined;
    const facts = stat ? factsOfFile(path, stat.mode, disk.read(path) ?? "") : new Map();
    known.set(path, { entry, facts });
    return facts;
  };
  return () => overlay(Object.entries(disk.contents(AGENT_PATHS)).map(factsAt));
}
