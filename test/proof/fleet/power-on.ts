/** A whole fleet regains power in one instant. How hard does that hit the controller? */
import { faults, MINUTE, SECOND, Simulation } from "../../lab/sim/simulation.ts";

/** What the controller saw. Seconds count from the moment that the power came. */
export interface Traffic {
  readonly downFor: number;
  readonly perSecond: readonly number[];
  /** When the slowest router had its first answer. */
  readonly lastFirstPoll: number;
}

export interface PowerOn {
  /** The most requests that arrived in one second, and which second after the power came. */
  readonly peak: number;
  readonly peakAt: number;
  /** Requests a second, over the last two minutes of the run. */
  readonly settled: number;
  /** The peak once the controller is up, and the seconds from then until all had polled. */
  readonly peakWhenUp: number;
  readonly allPolledAfter: number;
}

/** Longer than the longest back-off of a poll, and than the time between two health samples. */
const AFTERMATH = 6 * MINUTE;
const SETTLED_SECONDS = 120;

/** Routers with default settings, which have joined one controller and applied its configuration. */
export class Fleet {
  readonly #sim: Simulation;
  /** Request counts by second since the power came. */
  #perSecond: number[] = [];
  #firstPolls = new Map<string | undefined, number>();
  #poweredAt = 0;

  private constructor(seed: number) {
    this.#sim = new Simulation({
      seed,
      watch: ({ at, name, id, outcome }) => {
        const second = Math.floor((at - this.#poweredAt) / SECOND);
        this.#perSecond[second]++;
        const isPoll = name === "checksum" && typeof outcome !== "string" && outcome.status === 200;
        if (isPoll && !this.#firstPolls.has(id)) this.#firstPolls.set(id, second);
      },
    });
  }

  static async commission(seed: number, routers: number): Promise<Fleet> {
    const fleet = new Fleet(seed);
    const sim = fleet.#sim;
    for (let count = 0; count < routers; count++) sim.addRouter().boot();
    await sim.until("the fleet to join", () => sim.controller.reports.length === routers);
    await sim.pass(SECOND);
    return fleet;
  }

  /** Cuts and restores all power. The controller's proxy answers 502 for the first `downFor` ms. */
  async powerOn(downFor: number): Promise<Traffic> {
    const sim = this.#sim;
    for (const router of sim.routers) router.cutPower();
    // Requests that were on their way arrive first.
    await sim.pass(MINUTE);
    this.#poweredAt = sim.now;
    this.#perSecond = Array((downFor + AFTERMATH) / SECOND).fill(0);
    this.#firstPolls = new Map();
    for (const router of sim.routers) router.boot();
    const mend = sim.controller.intercept("*", faults.errorPage(502));
    await sim.pass(downFor);
    mend();
    await sim.pass(AFTERMATH - 1);

    const missing = sim.routers.length - this.#firstPolls.size;
    if (missing > 0) throw new Error(`${missing} routers never polled (seed ${sim.seed}).`);
    return {
      downFor,
      perSecond: this.#perSecond,
      lastFirstPoll: Math.max(...this.#firstPolls.values()),
    };
  }
}

/** Routers do not affect each other, so the traffic of several fleets adds up to that of one. */
export function summarise(fleets: readonly Traffic[]): PowerOn {
  const [{ downFor, perSecond }] = fleets;
  const counts = perSecond.map((_, second) =>
    fleets.reduce((sum, fleet) => sum + fleet.perSecond[second], 0),
  );
  const peak = Math.max(...counts);
  const up = downFor / SECOND;
  return {
    peak,
    peakAt: counts.indexOf(peak),
    settled: counts.slice(-SETTLED_SECONDS).reduce((a, b) => a + b) / SETTLED_SECONDS,
    peakWhenUp: Math.max(...counts.slice(up)),
    allPolledAfter: Math.max(...fleets.map((fleet) => fleet.lastFirstPoll)) + 1 - up,
  };
}
