/** Runs the package manager. An exit code of 0 is not believed until its database agrees. */
import { withoutSwitches } from "../offline-wifi/switches.ts";
import type { ServiceStep, SoftwareStep } from "../plan/step.ts";
import { Refusal } from "../problems/problem.ts";
import { describeExit, findProgram, runScript } from "../services/scripts.ts";
import { makeFolders } from "../store/replace.ts";
import { removeNote, writeNote } from "../store/run-folder.ts";
import { cut } from "../text/cut.ts";
import type { Flag } from "../world/wait.ts";
import type { World } from "../world/world.ts";
import { CACHE, findManager, type Manager, readInstalled } from "./managers.ts";

/** For each run of the package manager. Some packages take minutes on slow flash. */
export const RUN_LIMIT = 300_000;
const PROTOCOLS = "/lib/netifd/proto";

function namesOf(steps: readonly SoftwareStep[], kind: SoftwareStep["kind"]): string[] {
  return steps.flatMap((step) => (step.kind === kind ? step.name : []));
}

function fail(message: string): never {
  throw new Refusal("software-failed", message);
}

export class Installer {
  readonly manager: Manager;
  private readonly world: World;
  private readonly stop: Flag;

  constructor(world: World, stop: Flag) {
    this.world = world;
    this.stop = stop;
    this.manager = findManager(world.files) ?? fail("this router has neither opkg nor apk");
  }

  installed(): Map<string, unknown> {
    return readInstalled(this.world.files, this.manager);
  }

  /** Downloads all that the steps need, and with `undoable` all that undoing them would. */
  async fetch(steps: readonly SoftwareStep[], undoable: boolean): Promise<void> {
    const { update, fetch, keep } = this.manager;
    // One feed that is down fails the update, but may hold nothing that is wanted.
    const stale = await this.run(update);
    const jobs = [
      [fetch, namesOf(steps, "install"), ""],
      [keep, undoable ? namesOf(steps, "uninstall") : [], "no copy to put back on a rollback: "],
    ] as const;
    for (const [args, names, lead] of jobs) {
      const fault = names.length > 0 && (await this.run(args, names));
      if (fault) fail(`${lead}${fault}${stale ? `; before that, ${stale}` : ""}`);
    }
  }

  /** Needs no network after `fetch`. Gives the restarts without which the steps have no effect. */
  async perform(steps: readonly SoftwareStep[]): Promise<ServiceStep[]> {
    const { files } = this.world;
    const protocols = files.list(PROTOCOLS).join();
    await this.take("uninstall", namesOf(steps, "uninstall"));
    await this.take("install", namesOf(steps, "install"));
    // Neither manager syncs what it writes, and a decision must not outlast what it is about.
    const sync = findProgram(files, "sync");
    if (sync) await runScript(this.world, { program: sync }, RUN_LIMIT, this.stop);
    // netifd looks for protocols only as it starts, and a new hostapd knows of no radio.
    if (files.list(PROTOCOLS).join() !== protocols) return [{ kind: "restart", name: "network" }];
    const isWifi = steps.some(({ name }) => /^(?:wpad|hostapd|wpa-supplicant)/.test(name));
    return isWifi ? [{ kind: "restart", name: "wireless" }] : [];
  }

  private async take(kind: SoftwareStep["kind"], names: string[]): Promise<void> {
    if (names.length === 0) return;
    const fault = await this.run(this.manager[kind], names);
    const installed = this.installed();
    const left = names.filter((name) => installed.has(name) !== (kind === "install"));
    // opkg refuses to remove a package before those that need it, and takes it the next time.
    if (kind === "uninstall" && left.length < names.length) return await this.take(kind, left);
    if (fault) fail(fault);
    if (left.length > 0) fail(`${this.manager.name} did not ${kind} ${left.join(", ")}`);
  }

  /** Gives what went wrong. Throws if the manager had to be ended. */
  private async run(args: readonly string[], names: string[] = []): Promise<string | undefined> {
    const { files, clock } = this.world;
    const { name } = this.manager;
    makeFolders(files, CACHE, 0o700);
    // Should this process be killed, the manager runs on, and nobody may judge its work till then.
    writeNote(files, "installer", { until: clock.monotonic() + RUN_LIMIT });
    const program = findProgram(files, name) ?? `/bin/${name}`;
    const command = { program, args: [...args, ...names], folder: CACHE };
    // A package's first-run scripts end with `uci commit`.
    const exit = await withoutSwitches(this.world, () =>
      runScript(this.world, command, RUN_LIMIT, this.stop),
    );
    removeNote(files, "installer");
    const what = [name, args[0], ...names].join(" ");
    if (this.stop.isSet) throw new Refusal("interrupted", `${what} was interrupted`);
    const fault = describeExit(exit);
    if (exit.kind !== "exited") fail(`${what} ${fault}`);
    // A feed's address may hold a password.
    const said = exit.stderr.replace(/\/\/\S*@/g, "//").replace(/[\s\p{Cc}]+/gu, " ");
    return fault && `${what} ${fault}${said.trim() && ` (${cut(said.trim(), 300)})`}`;
  }
}
