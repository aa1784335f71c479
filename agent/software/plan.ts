/** Adds a target's software to a plan. It reads the package database, and starts no process. */
import type { Plan, PlanRequest } from "../plan/request.ts";
import type { RouterView } from "../plan/router-view.ts";
import type { SoftwareStep } from "../plan/step.ts";
import type { TargetSoftware } from "../plan/target.ts";
import { Refusal } from "../problems/problem.ts";
import { readDebt } from "../store/software.ts";
import { findManager, readInstalled } from "./managers.ts";

/** No option, pattern, path, version or package file. */
const NAME = /^(?!.*\.(?:[aio]pk|deb)$)[a-z\d][\w+.-]{0,99}$/i;

/** What these need is safe too, since nothing is removed while another package needs it. */
const VITAL =
  /^(?:belay|base-files|busybox|kernel|libc|procd|ubusd?|uci|netifd|fstools|mtd|opkg|apk(?:-mbedtls|-openssl)?)$/;

function refuse(message: string): never {
  throw new Refusal("bad-software", message);
}

/** Whether each package is wanted on the router. Throws `Refusal`. */
export function readWishes({ install = [], remove = [] }: TargetSoftware): Map<string, boolean> {
  const wishes = new Map(install.map((name) => [name, true]));
  for (const name of [...install, ...remove]) {
    if (!NAME.test(name)) refuse(`${JSON.stringify(name)} is not the name of a package`);
  }
  for (const name of remove) {
    if (wishes.get(name)) refuse(`${name} is listed both to install and to remove`);
    if (VITAL.test(name)) refuse(`${name} cannot be removed: belay or the router needs it`);
    wishes.set(name, false);
  }
  return wishes;
}

/** The steps from what is installed to what is wanted. Removals come first, to make way. */
export function stepsTo(
  wanted: Iterable<readonly [string, boolean]>,
  installed: ReadonlyMap<string, unknown>,
): SoftwareStep[] {
  return [...wanted]
    .filter(([name, isWanted]) => isWanted !== installed.has(name))
    .sort(([, a], [, b]) => Number(a) - Number(b))
    .map(([name, isWanted]) => ({ kind: isWanted ? "install" : "uninstall", name }));
}

/** The unwanted packages that cannot go, each with one that stays and needs it. */
function stillNeeded(
  wanted: ReadonlyMap<string, boolean>,
  installed: ReadonlyMap<string, readonly string[]>,
): Map<string, string> {
  const needed = new Map<string, string>();
  // The loop also visits what it adds, since a package that has to stay may keep another.
  const staying = new Set([...installed.keys()].filter((name) => wanted.get(name) !== false));
  for (const user of staying) {
    for (const name of installed.get(user) ?? []) {
      if (!installed.has(name) || staying.has(name)) continue;
      needed.set(name, user);
      staying.add(name);
    }
  }
  return needed;
}

/** Throws `Refusal`. What an earlier rollback could not undo becomes part of this plan. */
export function withSoftware(files: RouterView, { target }: PlanRequest, plan: Plan): Plan {
  const wishes = readWishes(target.software ?? {});
  const known = plan.ledger.software;
  const debt = readDebt(files);
  const former = new Map([...(debt?.former ?? []), ...(known?.former ?? [])]);
  if (wishes.size + former.size === 0) return plan;
  const manager = findManager(files) ?? refuse("this router has neither opkg nor apk");
  const installed = readInstalled(files, manager);
  const wanted = new Map([...former, ...wishes]);
  const notes = [...plan.notes];
  for (const [name, user] of stillNeeded(wanted, installed)) {
    if (wishes.has(name)) refuse(`${name} cannot be removed: ${user} needs it`);
    notes.push(`left ${name} installed: ${user} needs it`);
    wanted.delete(name);
  }
  const steps = stepsTo(wanted, installed);
  const software = {
    serial: debt?.serial ?? (known?.serial ?? 0) + Math.sign(steps.length),
    former: [...wishes].flatMap(([name, isWanted]) =>
      (former.get(name) ?? installed.has(name)) === isWanted ? [] : [[name, !isWanted] as const],
    ),
  };
  return { steps: [...steps, ...plan.steps], ledger: { ...plan.ledger, software }, notes };
}
