/** All that can happen to a router while a change is under way. */

import type { Interceptor } from "../../lab/controller/faults.ts";
import type { CallName } from "../../lab/controller/messages.ts";
import type { LinkFault } from "../../lab/sim/link.ts";
import { pick } from "../../lab/sim/random.ts";
import { faults, HOUR, SECOND } from "../../lab/sim/simulation.ts";
import { some, spread } from "./chance.ts";
import type { Site } from "./site.ts";
import type { Excuse } from "./trial.ts";
import { SLOWEST_LINK } from "./witness.ts";

export interface Hazard {
  readonly name: string;
  /** How it may make a good change fail. Without one, it must not. */
  readonly excuse?: Excuse;
  /** Whether it can also strike between two of the agent's writes. */
  readonly sudden?: boolean;
  /** Whether it gives an idle router a reason to write or to start something. */
  readonly stirs?: boolean;
  /** Called while the router is on. One that lasts gives the way to end it. */
  strike(site: Site): (() => void) | undefined;
}

const YEAR = 365 * 24 * HOUR;
const CALLS: readonly (CallName | "*")[] = [
  "*",
  "*",
  "checksum",
  "download-config",
  "report-status",
  "register",
];

/** Sets a property for as long as the hazard lasts. */
function holding<T, Key extends keyof T>(object: T, key: Key, value: T[Key], normal: T[Key]) {
  object[key] = value;
  return (): void => {
    object[key] = normal;
  };
}

function onLink(name: string, kinds: readonly LinkFault[]): Hazard {
  const strike: Hazard["strike"] = ({ router, random }) =>
    holding(router.link, "fault", pick(random, kinds), undefined);
  return { name, excuse: "link", strike };
}

function atServer(name: string, kinds: readonly Interceptor[]): Hazard {
  const strike: Hazard["strike"] = ({ sim, random }) =>
    sim.controller.intercept(pick(random, CALLS), pick(random, kinds));
  return { name, excuse: "link", strike };
}

function once(name: string, act: (site: Site) => unknown, more: Partial<Hazard> = {}): Hazard {
  return { name, stirs: true, ...more, strike: (site) => void act(site) };
}

export const HAZARDS: readonly Hazard[] = [
  onLink("outage", ["refuse", "black-hole", "dns"]),
  onLink("TLS failure", ["tls", "certificate", "portal"]),
  atServer("portal", [faults.portal()]),
  atServer("server error", [faults.errorPage(500), faults.errorPage(502), faults.busy(60)]),
  atServer("lost message", [faults.lostRequest(), faults.lostReply(), faults.hang()]),
  {
    name: "wrong checksum",
    stirs: true,
    strike: ({ sim }) =>
      sim.controller.intercept("checksum", (call, proceed) => {
        const reply = proceed();
        return reply.status === 200 ? faults.wrongChecksum()(call, proceed) : reply;
      }),
  },
  {
    name: "slow link",
    strike: ({ router, random }) =>
      holding(router.link, "latency", spread(random, 300, SLOWEST_LINK), 40),
  },
  {
    name: "clock jump forwards",
    strike: ({ router, random }) => holding(router, "clockError", spread(random, SECOND, YEAR), 0),
  },
  {
    name: "clock jump backwards",
    excuse: "link",
    strike: ({ router, random }) =>
      holding(router, "clockError", -spread(random, HOUR, 5 * YEAR), 0),
  },
  {
    name: "ubusd restart",
    strike({ router }) {
      if (!router.bus.running) return undefined;
      router.bus.running = false;
      return router.uptime.own(() => {
        router.bus.running = true;
      });
    },
  },
  {
    name: "hung script",
    excuse: "hang",
    strike({ random, scripts, hungScripts }) {
      for (const path of [pick(random, scripts), ...some(random, 0.3, scripts)])
        hungScripts.add(path);
      return () => hungScripts.clear();
    },
  },
  {
    name: "full flash",
    excuse: "flash",
    strike({ router: { disk }, random }) {
      const { capacity } = disk;
      disk.leaveFree(spread(random, 1, 100_000) - 1);
      return () => {
        disk.capacity = capacity;
      };
    },
  },
  {
    name: "power cut",
    sudden: true,
    strike(site) {
      site.router.cutPower();
      site.oracle.interrupted();
      return () => site.boot();
    },
  },
  once("kill", (site) => site.stop("SIGKILL"), { sudden: true, stirs: false }),
  once("SIGTERM", (site) => site.stop("SIGTERM"), { stirs: false }),
  once("SIGHUP", ({ daemon }) => daemon?.signal("SIGHUP"), { stirs: false }),
  once("SIGUSR1", ({ daemon }) => daemon?.signal("SIGUSR1"), { stirs: false }),
  once("SIGUSR2", ({ daemon }) => daemon?.signal("SIGUSR2")),
  once("belay status", (site) => site.run(["status"]), { stirs: false }),
  once("committed uci edit", ({ administrator }) => administrator.commitEdit()),
  once("staged uci edit", ({ administrator }) => administrator.stageEdit()),
  once("a command out of turn", ({ administrator }) => administrator.makeChange()),
  once("a second change", ({ witness, operator, sim }) => witness.serve(operator.next(), sim.now)),
];
