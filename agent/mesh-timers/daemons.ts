/** How each routing daemon shows its topology, and tells and takes its timers. */
import { Refusal } from "../problems/problem.ts";
import type { Origin } from "../topology/origins.ts";

/** Sends one line to the daemon, and gives its whole answer, which is empty after a failure. */
export type Ask = (line: string) => Promise<string>;

/** In seconds. */
export interface Timer {
  readonly value: number;
  readonly most: number;
}

/** Timers come as hello, then TC. */
export interface RoutingDaemon {
  readonly port: number;
  origins(host: string, port: number): Origin[];
  read(ask: Ask): Promise<Timer[]>;
  write(ask: Ask, seconds: readonly number[]): Promise<unknown>;
}

export function refused(reason: string): never {
  throw new Refusal("timers-refused", reason);
}

const olsr: RoutingDaemon = {
  port: 2008,
  origins: (host) =>
    ["2005/NetworkGraph", "9090/topology/mid", "2006/top/mid"].map((rest) => ({
      url: `http://${host.includes(":") ? `[${host}]` : host}:${rest}`,
    })),
  async read(ask): Promise<Timer[]> {
    // Released plugins swap reading and setting, so a question would zero the timer and silence
    // the router. They answer this with a value; a sound one sets what is its default anyway.
    const probe =
      (await ask("/helloTimerMult=10")) || refused("olsrd's poprouting plugin is silent");
    if (probe.includes("_mult:")) {
      refused("olsrd's poprouting plugin swaps reading and setting, and needs a patch");
    }
    // A message is valid for 10 hellos or 60 TCs, and can state at most 3968 s.
    const read = async (name: string, most: number): Promise<Timer> => {
      const value = Number(/^\w+:([\d.]+)$/m.exec(await ask(`/${name}Timer`))?.[1]);
      return value > 0 ? { value, most } : refused(`olsrd does not tell its ${name} timer`);
    };
    return [await read("hello", 396), await read("tc", 66)];
  },
  async write(ask, [hello, tc]): Promise<void> {
    await ask(`/helloTimer=${hello}`);
    await ask(`/tcTimer=${tc}`);
  },
};

const OONF_KEYS = ["interface.hello_", "olsrv2.tc_"];

const oonf: RoutingDaemon = {
  port: 2009,
  origins: (host, port) =>
    [6, 4].map((family) => ({
      telnet: [host, port, `/netjsoninfo filter graph ipv${family}_0/quit`],
    })),
  async read(ask): Promise<Timer[]> {
    const get = async (key: string, unset: number): Promise<number> => {
      const answer = await ask(`/config get ${key}/quit`);
      if (answer.startsWith("Cannot find")) return unset;
      return (
        Number(/^([\d.]+)\s*$(?!\n)/m.exec(answer)?.[1]) || refused(`OONF does not tell ${key}`)
      );
    };
    // Validity stays as it is, and has to outlast a lost message.
    const read = async (index: number, interval: number, validity: number): Promise<Timer> => ({
      value: await get(`${OONF_KEYS[index]}interval`, interval),
      most: (await get(`${OONF_KEYS[index]}validity`, validity)) / 2,
    });
    return [await read(0, 2, 20), await read(1, 5, 300)];
  },
  write(ask, seconds): Promise<unknown> {
    // `set` alone would add to a list of values.
    const edits = OONF_KEYS.map(
      (key, index) => `/config remove ${key}interval/config set ${key}interval=${seconds[index]}`,
    );
    return ask(`${edits.join("")}/config commit/quit`);
  },
};

export const DAEMONS = { olsr, oonf };
