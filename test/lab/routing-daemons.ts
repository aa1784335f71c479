/** Stand-ins for olsrd's poprouting plugin and OONF's telnet interface, and graphs for them. */
import { createServer } from "node:net";
import { seeded } from "./sim/random.ts";

export type Link = readonly [source: number, target: number, cost: unknown];

export const address = (node: number): string => `10.0.${node >> 8}.${node & 255}`;

export function networkGraph(links: readonly Link[], self = 0): string {
  const nodes = new Set(links.flatMap((link) => [link[0], link[1]]));
  return JSON.stringify({
    ...{ type: "NetworkGraph", protocol: "olsr", version: "1", metric: "etx" },
    router_id: address(self),
    nodes: [...nodes].map((node) => ({ id: address(node) })),
    links: links.map(([a, b, cost]) => ({ source: address(a), target: address(b), cost })),
  });
}

/** Each new node joins two earlier ones. Links are listed both ways, as daemons list them. */
export function randomMesh(size: number): Link[] {
  const random = seeded(size);
  const cost = (): number => 1 + Math.floor(random() * 2000) / 1000;
  return Array.from({ length: 2 * (size - 1) }, (_, index): Link[] => {
    const node = 1 + (index >> 1);
    const other = Math.floor(random() * node);
    return [
      [node, other, cost()],
      [other, node, cost()],
    ];
  }).flat();
}

export abstract class StandIn {
  /** Every line that it has been sent. */
  readonly heard: string[] = [];
  /** Those that set an interval. */
  get changes(): string[] {
    return this.heard.filter((line) => /(?:Timer|interval)=/.test(line));
  }

  answer(line: string): string {
    this.heard.push(line.trim());
    return this.reply(line.trim());
  }

  protected abstract reply(line: string): string;

  /** On a free port of loopback. */
  async listen(): Promise<{ port: number; close(): void }> {
    const server = createServer((socket) => {
      socket.on("error", () => socket.destroy());
      socket.once("data", (line) => socket.end(this.answer(line.toString())));
    });
    await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
    return { port: (server.address() as { port: number }).port, close: () => void server.close() };
  }
}

export class Olsrd extends StandIn {
  timers: Record<string, number> = { hello: 2, tc: 5 };
  /** As released: a value is taken for a question, and a question for the value 0. */
  swapped = false;
  /** Takes no notice of a new TC timer. */
  deaf = false;

  protected reply(line: string): string {
    const [, name = "", mult, value] = /^\/(hello|tc)Timer(Mult)?(?:=(.*))?$/.exec(line) ?? [];
    if (!name) return "error: 404 Not Found\n";
    if (!value !== this.swapped) {
      return mult ? `${name}_mult:10.00\n` : `${name}:${this.timers[name]?.toFixed(2)}\n`;
    }
    if (!mult && !(this.deaf && name === "tc")) this.timers[name] = Number(value ?? 0);
    return "0\n";
  }
}

export class Oonf extends StandIn {
  /** By topology id. */
  readonly graphs = new Map<string, string>();
  readonly edited = new Map<string, string[]>();
  committed = new Map<string, string[]>();

  protected reply(line: string): string {
    return line
      .split("/")
      .map((command) => this.#run(command))
      .join("");
  }

  #run(command: string): string {
    if (command.startsWith("netjsoninfo filter graph ")) {
      return this.graphs.get(command.slice(-6)) ?? "";
    }
    const [, verb, key = "", value = ""] = command.split(/[ =]/);
    const values = this.edited.get(key);
    if (verb === "remove") this.edited.delete(key);
    if (verb === "set") this.edited.set(key, [...(values ?? []), value]);
    if (verb === "commit") this.committed = new Map(this.edited);
    if (verb !== "get") return "";
    return values
      ? `Key '${key}' has value:\n${values.join("\n")}\n`
      : `Cannot find data for entry: '${key}'\n`;
  }
}
