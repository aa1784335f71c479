/** The promises, as checks. Each throws when it is broken. */
import { readEntries } from "../../../agent/history/entries.ts";
import { readGenerations } from "../../../agent/history/generations.ts";
import {
  ATTEMPT,
  GENERATIONS,
  HISTORY,
  OPENWISP_CHECKSUM,
  RECORD,
  SCHEDULED,
  SERIAL,
  STATE_FOLDER,
} from "../../../agent/store/paths.ts";
import { temporaryFor } from "../../../agent/store/replace.ts";
import { ADDED_LIST, hasOldState, MODIFIED_LIST } from "../../../agent/takeover/old-state.ts";
import { SimDisk } from "../../lab/sim/disk.ts";
import type { Node, Tree } from "../../lab/sim/flash.ts";
import { isAbandoned, lostFromHandback, withImport } from "./old-state.ts";
import type { Scene } from "./scene.ts";
import { differences } from "./states.ts";

const SETTINGS = "/etc/config/openwisp";

/** These are written outside any transaction, so a leftover waits for the next write to take it over. */
const DRAFTS = [ATTEMPT, HISTORY, GENERATIONS, SCHEDULED, SERIAL, ADDED_LIST, MODIFIED_LIST].map(
  temporaryFor,
);

/** Everything but the agent's own folders. */
function isLive(path: string): boolean {
  return !/^\/etc\/(belay|openwisp)(\/|$)/.test(path);
}

function demand(condition: unknown, complaint: string): void {
  if (!condition) throw new Error(complaint);
}

function generationsOf(disk: SimDisk): Map<number, string> {
  return new Map([...readGenerations(disk)].map(([n, tree]) => [n, JSON.stringify([...tree])]));
}

export class Judge {
  readonly #old: Tree;
  readonly #new: Tree;
  /** `#old` with the identity that registering brings. */
  readonly #registered: Tree;
  readonly #registers: boolean;
  readonly #keepsChange: boolean;
  readonly #formerGenerations: number[];
  readonly #formerEntries: number;
  readonly #generations: Map<number, string>;

  /** Takes the flash before and after an undisturbed run. */
  constructor(before: Tree, after: Tree, registers: boolean) {
    this.#old = withImport(before);
    this.#new = after;
    this.#registers = registers;
    this.#registered = registers
      ? new Map(before).set(SETTINGS, after.get(SETTINGS) as Node)
      : this.#old;
    this.#keepsChange = differences(this.#old, after, (path) => path === RECORD).length > 0;
    const former = new SimDisk(before);
    this.#formerGenerations = [...readGenerations(former).keys()];
    this.#formerEntries = readEntries(former).length;
    this.#generations = generationsOf(new SimDisk(after));
  }

  /** Follows the controller's side: keeps the facts, and collects complaints about false reports. */
  listen(scene: Scene, complaints: string[]): void {
    const { facts, kind } = scene;
    if (scene.site) {
      scene.site.intercept = ({ url }) => {
        facts.proven ||=
          url.endsWith(".sig") && differences(scene.tree, this.#new, isLive).length === 0;
        facts.promised ||= scene.outcome === "applied";
        return undefined;
      };
    }
    scene.sim.controller.intercept("*", ({ name, fields }, proceed) => {
      const reply = proceed();
      const { tree } = scene;
      if (name === "checksum" && reply.status === 200 && !kind.awaitsPerson) {
        facts.proven ||= differences(tree, this.#new, isLive).length === 0;
      }
      if (name === "download-config" && (kind.act || this.#isNew(tree))) {
        complaints.push("a confirmed change was fetched again");
      }
      if (name !== "checksum" && name !== "update-info" && facts.rested) {
        complaints.push(`${name} was repeated after the change had ended`);
      }
      if (name === "report-status") complaints.push(...this.#hear(scene, fields.get("status")));
      return reply;
    });
  }

  #hear({ facts, kind, tree }: Scene, status: unknown): string[] {
    const isApplied = status === "applied";
    facts.promised ||= isApplied && !kind.act;
    const isTrue = isApplied === (kind.act !== undefined || this.#isNew(tree));
    return isTrue ? [] : [`the report "${status}" was false`];
  }

  /** For any moment at which no transaction is open. Says whether the change is in. */
  checkWhole(scene: Scene): boolean {
    const { facts, router } = scene;
    const tree = withImport(this.#withModelKey(scene));
    demand(router.phase === "idle", `the transaction is still ${router.phase}`);
    // The identity is one write with no journal. Repeating it takes its temporary file over.
    const counts = (path: string): boolean =>
      path === RECORD || (isLive(path) && !(this.#registers && path.endsWith("/.openwisp.belay")));
    const [fromNew, ...fromOld] = [this.#new, this.#registered, this.#old].map((whole) =>
      differences(tree, whole, counts),
    );
    const isNew = this.#keepsChange && fromNew.length === 0;
    demand(
      isNew || fromOld.some((paths) => paths.length === 0),
      `neither old (see ${fromOld[0].join(", ")}) nor new (see ${fromNew.join(", ")})`,
    );
    demand(!isNew || facts.proven, "the change stayed without proof");
    demand(isNew || !facts.promised, "the change is gone although it was said to be in");
    const lost = facts.handedBack ? lostFromHandback(tree, this.#new) : [];
    demand(lost.length === 0, `the handback was said to be done, but lacks ${lost.join(", ")}`);
    this.#checkHistory(router.disk, facts.rested);
    // Once a document has been live, even if it was undone, no earlier one may be taken again.
    const serials = facts.proven ? [this.#new] : [this.#new, this.#old];
    demand(
      serials.some((whole) => whole.get(SERIAL)?.text === tree.get(SERIAL)?.text),
      "the highest serial is lost",
    );
    return isNew;
  }

  /** For when all faults are over and the agent has had its time. */
  checkEnd(scene: Scene): void {
    const { router, kind, sim, tree } = scene;
    const isNew = this.checkWhole(scene);
    demand(isNew || kind.act || !this.#keepsChange, "the change was never applied");
    const strays = [...tree.keys()].filter(
      (path) => path.endsWith(".belay") && !DRAFTS.includes(path) && !isAbandoned(path),
    );
    demand(strays.length === 0, `temporary files remain: ${strays.join(", ")}`);
    demand(!hasOldState(router.disk), "openwisp-config's state is still in place");
    const checksums = [tree, this.#new].map((each) => each.get(OPENWISP_CHECKSUM)?.text);
    demand(checksums[0] === checksums[1], `${OPENWISP_CHECKSUM} disagrees with the record`);
    demand((tree.get(STATE_FOLDER)?.mode ?? 0o700) === 0o700, `${STATE_FOLDER} is not private`);

    const { devices } = sim.controller;
    const registrations = kind.signed ? 0 : 1;
    demand(
      devices.length === registrations,
      `the router has registered as ${devices.length} devices`,
    );
    demand(router.uci("openwisp.http.key") === devices[0]?.key, "the identity is lost");
    demand(router.netifd.hasUplink, "the router is cut off");
    const hostname = router.uci("system.@system[0].hostname");
    const running = router.disk.read("/proc/sys/kernel/hostname");
    demand(running === `${hostname}\n`, "the services do not run on the files as they are");
  }

  /** A key that is made from a random MAC address differs from run to run. */
  #withModelKey({ tree, sim }: Scene): Tree {
    const [device] = sim.controller.devices;
    const [node, model] = [tree.get(SETTINGS), this.#new.get(SETTINGS)];
    const key = /option key '(\w+)'/.exec(model?.text ?? "")?.[1];
    if (!this.#registers || !device || !node || !key) return tree;
    return new Map(tree).set(SETTINGS, { ...node, text: node.text.replace(device.key, key) });
  }

  #isNew(tree: Tree): boolean {
    const counts = (path: string): boolean => path === RECORD || isLive(path);
    return this.#keepsChange && differences(tree, this.#new, counts).length === 0;
  }

  /** A fault may cost the latest entry. Nothing earlier may be lost, and nothing may be wrong. */
  #checkHistory(disk: SimDisk, isComplete: boolean): void {
    const kept = generationsOf(disk);
    for (const number of isComplete ? this.#generations.keys() : this.#formerGenerations) {
      demand(kept.has(number), `generation ${number} is lost`);
    }
    // Generation 0 is taken anew at each try, with or without the identity.
    if (this.#registers) kept.delete(0);
    for (const [number, files] of kept) {
      demand(files === this.#generations.get(number), `generation ${number} holds the wrong files`);
    }
    demand(readEntries(disk).length >= this.#formerEntries, "the history has lost entries");
  }
}
