/** How hard, and for how long, a change must prove itself. Times are milliseconds. */
import { isSoftware, type Step } from "../plan/step.ts";
import { isPackagePath } from "../router/packages.ts";
import type { Settings } from "../settings/settings.ts";

/** Nothing in these decides how packets reach the controller. */
const HARMLESS_PACKAGES = new Set([
  "system",
  "luci",
  "luci_statistics",
  "snmpd",
  "openwisp-monitoring",
]);
const HARMLESS_FILES = new Set(["/etc/banner", "/etc/motd"]);

/** procd's trigger fires after one second; the old link may live on for a moment after that. */
const SHORTEST_HOLD = 3000;
/** Time for the probe that follows the hold. */
const LAST_PROBE = 1500;
const SHORTEST_COUNTDOWN = 1000;
/** For the scripts that follow one which hung, since each still gets a moment. */
const LATE_SCRIPTS = 6000;

/** A package file that is rewritten but not reloaded has not changed in meaning. */
export function isHarmless(steps: readonly Step[]): boolean {
  return steps.every((step) =>
    step.kind === "file"
      ? isPackagePath(step.path) || HARMLESS_FILES.has(step.path)
      : !isSoftware(step) && HARMLESS_PACKAGES.has(step.name),
  );
}

export function holdOf(settings: Settings): number {
  return Math.max(settings.controller.post_reload_delay * 1000, SHORTEST_HOLD);
}

/** From the end of the reload to the rollback, less any time already `spent`. */
export function countdownOf(settings: Settings, { spent = 0, probed = true } = {}): number {
  const wanted = settings.belay.confirm_timeout * 1000 - spent;
  return Math.max(wanted, probed ? holdOf(settings) + LAST_PROBE : SHORTEST_COUNTDOWN);
}

/** What the reload's scripts share. After one that hangs, the shortest countdown still fits. */
export function scriptTimeOf(settings: Settings): number {
  const whole = countdownOf(settings);
  return Math.max(whole / 2, whole - countdownOf(settings, { spent: whole }) - LATE_SCRIPTS);
}
