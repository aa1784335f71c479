/** Someone at the router's shell, with `uci`, `belay guard`, `confirm` and `rollback`. */

import { STAGING_FOLDER } from "../../../agent/router/packages.ts";
import { isLocked } from "../../../agent/store/run-folder.ts";
import { commitDelta } from "../../../ubus-bindings/uci/delta.ts";
import { pick } from "../../lab/sim/random.ts";
import { SECOND } from "../../lab/sim/simulation.ts";
import { spread } from "./chance.ts";
import { differingKeys, type Facts } from "./facts.ts";
import type { Edit } from "./model.ts";
import type { Site } from "./site.ts";

export const EDITOR = "/usr/bin/editor";
const ASIDE_FOLDER = "/tmp/belay/set-aside";
/** The controller manages the first three at times, and the others never. */
const OPTIONS = [
  "system.ntp.enabled",
  "dhcp.lan.limit",
  "wireless.radio0.channel",
  "dhcp.lan.start",
  "wireless.radio0.htmode",
  "network.globals.ula_prefix",
];
const LOCKOUT: Edit = { key: "network.wan.device", value: "eth7" };
/** Of the five that history keeps. */
const RECENT_GENERATIONS = 4;

const packageOf = ({ key }: Edit): string => key.split(".")[0];
const lineOf = ({ key, value }: Edit): string => `${key}='${value}'\n`;

export class Administrator {
  readonly #site: Site;
  /** This week's staged edits, and those that neither a reboot nor `guard` can have taken. */
  readonly #staged: Edit[] = [];
  readonly #waiting = new Set<Edit>();
  #wayBack: Edit[] = [];
  #edits = 0;

  constructor(site: Site) {
    this.#site = site;
    site.oracle.localContent = (source) => this.#begun(source);
    site.router.programs.define(EDITOR, { effect: () => this.#editUnderGuard() });
  }

  commitEdit(): void {
    this.#commit(this.#invent(), "edits");
  }

  stageEdit(): void {
    const { disk, uptime } = this.#site.router;
    // `guard` would take it for the work of its command.
    if (isLocked(disk, "client") && this.#site.oracle.trial?.source !== "rollback") return;
    const edit = this.#invent();
    const path = `${STAGING_FOLDER}/${packageOf(edit)}`;
    disk.put(path, (disk.read(path) ?? "") + lineOf(edit));
    this.#staged.push(edit);
    this.#waiting.add(edit);
    uptime.own(() => this.#waiting.delete(edit));
  }

  /** Each staged edit must still be staged, or set aside. Then all are reverted. */
  reviewStaged(): void {
    const { router, verdict } = this.#site;
    const places = (edit: Edit): string[] =>
      [STAGING_FOLDER, ASIDE_FOLDER].map((folder) => `${folder}/${packageOf(edit)}`);
    for (const edit of this.#waiting) {
      const isListed = places(edit).some((path) => router.disk.read(path)?.includes(lineOf(edit)));
      // An undone `guard` had committed it, and so sets the whole file aside.
      const copy = router.disk.read(`${ASIDE_FOLDER}/${packageOf(edit)}.edited`);
      const isKept = isListed || copy?.includes(`'${edit.value}'`);
      verdict.demand("unmanaged", isKept, `the staged edit of ${edit.key} is lost`);
    }
    for (const path of this.#staged.splice(0).flatMap(places)) router.disk.remove(path);
    this.#waiting.clear();
  }

  /** Starts one of the commands. While another change is under way, it must be refused. */
  makeChange(): void {
    const site = this.#site;
    if (!site.oracle.model.sent) return;
    const generation = site.random() < 0.6 ? this.#chooseGeneration() : undefined;
    const guard = pick(site.random, [["guard"], ["guard", "--", EDITOR]]);
    const args = generation === undefined ? guard : ["rollback", `${generation}`];
    if (args.length === 1) this.stageEdit();
    site.verdict.note(`commands: ${args.join(" ").replace(/\d+/, "N").replace(EDITOR, "COMMAND")}`);
    site.run(args);
  }

  /** The model knows how values return, but not sections or files, so only values may differ. */
  #chooseGeneration(): number | undefined {
    const { oracle, router, random } = this.#site;
    if (router.phase !== "idle" || isLocked(router.disk, "transaction")) return undefined;
    const { facts, model, generation } = oracle;
    const isPlain = (old: Facts): boolean =>
      differingKeys(old, facts).every(
        (key) => old.has(key) && facts.has(key) && (key[0] !== "/" || model.sent?.facts.has(key)),
      );
    const choices = [...oracle.generations].filter(
      ([number, old]) => number > generation - RECENT_GENERATIONS && isPlain(old),
    );
    if (choices.length === 0) return undefined;
    const [number, old] = pick(random, choices);
    this.#wayBack = differingKeys(old, facts).map((key) => ({ key, value: `${old.get(key)}` }));
    return number;
  }

  /** Gives the edits of a change that has just begun, and thinks about what to say to it. */
  #begun(source: string): Edit[] {
    const { oracle, router, random } = this.#site;
    const decision = pick(random, ["confirm", "confirm", "rollback", undefined] as const);
    const began = router.clock.monotonic();
    router.uptime.after(spread(random, SECOND, 130 * SECOND), () => {
      if (decision && oracle.trial?.began === began) this.#say(decision);
    });
    if (source === "rollback") return this.#wayBack;
    const committed = this.#staged.filter(({ key, value }) => oracle.facts.get(key) === value);
    if (committed.length > 0) this.#waiting.clear();
    return committed;
  }

  #say(decision: "confirm" | "rollback"): void {
    const { oracle, verdict } = this.#site;
    oracle.look();
    const { trial } = oracle;
    // Whoever has cut the router off cannot type any more.
    if (!trial || trial.content.includes(LOCKOUT)) return;
    const isLate = trial.filesAreBack;
    if (!isLate) trial.decision = decision;
    verdict.note(`commands: ${decision}`);
    const command = this.#site.run([decision]);
    trial.parties.push(command.pid);
    void command.result.then(({ code }) => {
      const isUntrue = isLate && decision === "confirm" && code === 0;
      verdict.demand("confirmed", !isUntrue, "`confirm` succeeded after the rollback");
    });
  }

  #editUnderGuard(): void {
    const { oracle, random } = this.#site;
    oracle.look();
    if (oracle.trial?.source !== "guard" || oracle.trial.excuses.has("stop")) return;
    this.#commit(random() < 0.3 ? LOCKOUT : this.#invent(), "content");
  }

  #commit(edit: Edit, as: "content" | "edits"): void {
    const { router, oracle } = this.#site;
    const path = `/etc/config/${packageOf(edit)}`;
    const files = { config: router.disk.read(path) ?? "", delta: lineOf(edit) };
    oracle.look();
    router.disk.put(path, commitDelta(packageOf(edit), files).config);
    oracle.edited(edit, as);
  }

  #invent(): Edit {
    return { key: pick(this.#site.random, OPTIONS), value: `local${++this.#edits}` };
  }
}
