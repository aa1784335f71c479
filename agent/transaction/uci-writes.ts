/** The manners that libuci and its users expect of whoever rewrites `/etc/config`. */
import { restage } from "../offline-wifi/switches.ts";
import type { UciCache } from "../plan/uci-cache.ts";
import { tolerate } from "../problems/explain.ts";
import { isPackagePath, packageAt } from "../router/packages.ts";
import { updateBaseline } from "../services/baseline.ts";
import type { Lock } from "../world/files.ts";
import { sleep } from "../world/wait.ts";
import type { World } from "../world/world.ts";
import { setConflictsAside } from "./staged.ts";

const RETRY_PAUSE = 50;

/**
 * Runs `write` under libuci's lock on each package among the paths. If a lock is still taken
 * after `patience` milliseconds, `write` is told that path and decides whether to go on.
 */
export async function withPackageLocks<Result>(
  { files, clock }: World,
  paths: readonly string[],
  patience: number,
  write: (stillLocked: string | undefined) => Result,
): Promise<Result> {
  const deadline = clock.monotonic() + patience;
  const held: Lock[] = [];
  const isTaken = (path: string): boolean => {
    if (!files.stat(path)) return false;
    const lock = files.tryLock(path);
    if (lock) held.push(lock);
    return lock === undefined;
  };
  try {
    let taken = paths.filter(isPackagePath).filter(isTaken);
    while (taken.length > 0 && clock.monotonic() < deadline) {
      await sleep(clock, RETRY_PAUSE);
      taken = taken.filter(isTaken);
    }
    return write(taken[0]);
  } finally {
    for (const lock of held) lock.release();
  }
}

/** Brings what lives in RAM in line with rewritten packages, given each path's former text. */
export function afterPackageWrites(
  world: World,
  formerTexts: ReadonlyMap<string, string | undefined>,
  parsed?: UciCache,
): void {
  const names: string[] = [];
  for (const [path, text] of formerTexts) {
    const name = packageAt(path);
    if (name === undefined) continue;
    names.push(name);
    tolerate(world.log, "set staged changes aside", () => setConflictsAside(world, name, text));
  }
  // Before the reload, as an anonymous section's name may now mean another interface.
  tolerate(world.log, "switch the Wi-Fi", () => restage(world.files));
  tolerate(world.log, "update reload_config's hashes", () =>
    updateBaseline(world.files, names, parsed),
  );
}
