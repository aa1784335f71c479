/** The checks of the router itself, which need no network. */
import { readStaged } from "../diff/staged.ts";
import { explainError } from "../problems/explain.ts";
import type { Problem } from "../problems/problem.ts";
import { listPackages, packagePath, readPackage } from "../router/packages.ts";
import { SETTINGS_PATHS, type SettingsReading } from "../settings/read.ts";
import { withoutCredentials } from "../settings/url.ts";
import { asDevice } from "../sources/openwisp/client.ts";
import { readLedger } from "../store/ledger.ts";
import { parentOf, STATE_FOLDER } from "../store/paths.ts";
import { hasRamOverlay } from "../transaction/check.ts";
import type { World } from "../world/world.ts";
import type { Finding, Maybe } from "./finding.ts";

/** Kilobytes of free flash. Below the first, even a small change finds no room for its snapshot. */
const LEAST_FLASH = 20;
const LITTLE_FLASH = 128;
/** Recent libuci reads a package here in place of the one in /etc/config. */
const OVERRIDE_FOLDER = "/var/run/uci";

export function checkSettings({ settings, problems, damaged }: SettingsReading): Finding {
  const { controller } = settings;
  const { url = "", shared_secret } = controller;
  const detail = withoutCredentials(url);
  if (damaged) return { detail, failures: problems };
  const lacking = url ? !asDevice(controller) && !shared_secret && "shared secret" : "controller";
  const message = `the router has not joined: no ${lacking} is set`;
  return { detail, failures: [lacking && { code: "not-joined", message }], warnings: problems };
}

/** `standing` is what `status` shows. */
export function checkStorage({ files }: World, standing: readonly Problem[]): Finding {
  const free = Math.floor(files.space(parentOf(STATE_FOLDER)).free / 1024);
  const detail = `${free} kB free`;
  const isReadOnly = /^\S+ \/(?:overlay)? (?!rootfs)\S+ ro\b/m.test(
    files.read("/proc/mounts") ?? "",
  );
  const full: Problem = { code: "no-space", message: `the overlay has only ${detail}` };
  return {
    detail,
    failures: [
      ...standing.filter(({ code }) => /^(?:unrecovered|restore-failed|bad-state)$/.test(code)),
      hasRamOverlay(files) && {
        code: "ram-overlay",
        message: "the overlay is in RAM, not on flash",
      },
      isReadOnly && { code: "storage-failed", message: "the overlay is mounted read-only" },
      free < LEAST_FLASH && full,
    ],
    warnings: [free >= LEAST_FLASH && free < LITTLE_FLASH && full],
  };
}

/** A damaged package stops belay only if belay has to merge into it. */
export function checkPackages({ files }: World): Finding {
  const names = listPackages(files);
  const managed = new Set(readLedger(files).packages.map(({ name }) => name));
  const failures: Problem[] = [];
  const warnings: Maybe[] = [];
  for (const name of names) {
    const path = packagePath(name);
    const override = `${OVERRIDE_FOLDER}/${name}`;
    const message = `uci reads ${override} in place of ${path}`;
    warnings.push(files.stat(override) && { code: "overridden", message });
    try {
      // The settings check has read belay's own.
      if (!SETTINGS_PATHS.some((own) => own === path)) readPackage(files, name);
    } catch (error) {
      (managed.has(name) ? failures : warnings).push(explainError(error));
    }
  }
  const staged = [...new Set(readStaged(files).map(({ path }) => path))].join(", ");
  const message = `uci changes are staged, but not committed, for ${staged}`;
  warnings.push(staged !== "" && { code: "staged-changes", message });
  return { detail: `${names.length} in /etc/config`, failures, warnings };
}

/** Never a failure: belay works without ubus, and `sync` without the daemon. */
export async function checkUbus({ ubus }: World, daemonRunning: boolean): Promise<Finding> {
  const objects = await ubus.list("*", { timeout: 2000 }).catch(() => undefined);
  const hasNetifd = objects?.includes("network.interface");
  const message = objects ? "netifd is not on ubus" : "ubusd does not answer";
  return {
    detail: hasNetifd ? "ubusd and netifd answer" : "belay works without it",
    warnings: [
      !hasNetifd && { code: "no-ubus", message },
      !daemonRunning && { code: "not-running", message: "the daemon is not running" },
    ],
  };
}
