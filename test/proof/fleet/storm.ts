/** Decides which hazards strike, when, and for how long. */
import { pick } from "../../lab/sim/random.ts";
import { MINUTE, SECOND } from "../../lab/sim/simulation.ts";
import { spread } from "./chance.ts";
import { HAZARDS, type Hazard } from "./hazards.ts";
import type { Site } from "./site.ts";
import { CONFIRM_TIMEOUT } from "./trial.ts";

/** Sudden hazards have the most ways to go wrong, so they get more than their share. */
const WEIGHTED = HAZARDS.flatMap((hazard) => Array<Hazard>(hazard.sudden ? 4 : 1).fill(hazard));
/** About as many as a change and its rollback make. */
const FLASH_OPERATIONS = 60;
/** A hazard that waits for something that never comes is given up after this long. */
const PATIENCE = 5 * MINUTE;

export class Storm {
  readonly #site: Site;
  readonly #active = new Set<string>();
  #unfinished = 0;

  constructor(site: Site) {
    this.#site = site;
  }

  get isOver(): boolean {
    return this.#unfinished === 0;
  }

  /** Aims a few hazards at the change that is about to begin. */
  gather(): void {
    const { random } = this.#site;
    const count = pick(random, [0, 1, 1, 2, 3, 5]);
    for (let index = 0; index < count; index++) this.#aim(pick(random, WEIGHTED));
  }

  /** Now, unless the router is off or such a hazard is at work already. */
  strike(hazard: Hazard, longest: number): void {
    const { router, oracle, verdict, random, sim } = this.#site;
    const { name, excuse } = hazard;
    const slot = excuse ?? name;
    if (!router.isOn || this.#active.has(slot)) return;
    verdict.note(`hazards: ${name}`);
    const endExcuse = excuse && oracle.excuse(excuse);
    const mend = hazard.strike(this.#site);
    if (!mend) {
      endExcuse?.();
      return;
    }
    this.#active.add(slot);
    this.#later(spread(random, SECOND, longest), () => {
      verdict.story.push(`${sim.now / 1000} * end of ${name}`);
      this.#active.delete(slot);
      mend();
      endExcuse?.();
    });
  }

  #later(delay: number, action: () => void): () => void {
    this.#unfinished++;
    const cancel = this.#site.sim.clock.after(delay, () => {
      this.#unfinished--;
      action();
    });
    return () => {
      this.#unfinished--;
      cancel();
    };
  }

  #aim(hazard: Hazard): void {
    const { random } = this.#site;
    const strike = (): void => this.strike(hazard, 15 * MINUTE);
    const moment = random();
    if (hazard.sudden && moment < 0.6) {
      this.#atFlashOperation(Math.ceil(random() * FLASH_OPERATIONS), strike);
    } else if (moment < 0.25) this.#later(spread(random, 1, 100), strike);
    else {
      const nearDeadline = CONFIRM_TIMEOUT + (random() - 0.5) * 10 * SECOND;
      const delay = moment > 0.92 ? Math.round(nearDeadline) : spread(random, 5, CONFIRM_TIMEOUT);
      this.#atFlashOperation(1, () => this.#later(delay, strike));
    }
  }

  #atFlashOperation(ordinal: number, action: () => void): void {
    const unhook = this.#site.router.hooks.addForFlashChanges((operation) => {
      if (operation.ordinal < ordinal) return undefined;
      unhook();
      stopWaiting();
      action();
      return undefined;
    });
    const stopWaiting = this.#later(PATIENCE, unhook);
  }
}
