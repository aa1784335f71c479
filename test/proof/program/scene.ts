/** The router that the fault tests start from, and the changes that they disturb. */
import { OPENWISP_CHECKSUM, RECORD } from "../../../agent/store/paths.ts";
import { readHead } from "../../../agent/store/record.ts";
import type { ServedFiles } from "../../lab/controller/controller.ts";
import { BASE, hostname, type Lab, type LabOptions, LOCKOUT, section } from "../../lab/lab.ts";
import type { Disk, Fingerprint } from "../../lab/router/disk.ts";

export const FIRST: ServedFiles = { ...BASE, "etc/dropped": "dropped by the change" };

/** Changes, adds and removes files, with a new package, new folders and a new mode among them. */
export const GOOD: ServedFiles = {
  ...hostname("changed"),
  "etc/config/added": section("thing", "main", { on: 1 }),
  "etc/new/folder/script": { content: "#!/bin/sh\n", mode: 0o755 },
};

export const BAD: ServedFiles = { ...GOOD, ...LOCKOUT };

/** A busy machine must not fail the good change, and the bad one need not wait. */
export function optionsFor(change: ServedFiles): LabOptions {
  const belay = { confirm_timeout: change === GOOD ? 60 : 1 };
  return { serve: FIRST, openwisp: { test_config: 0 }, belay, start: false };
}

export interface State {
  readonly files: Fingerprint;
  /** The checksum that the agent's record calls applied. */
  readonly recorded: string | undefined;
}

export function stateOf(disk: Disk): State {
  const head = readHead({ read: () => (disk.exists(RECORD) ? disk.read(RECORD) : undefined) });
  return { files: disk.contents(), recorded: head.applied?.checksum };
}

/** The checksum file is refreshed after the decision, so it may lag until belay next runs. */
export function withoutChecksumFile({ files, recorded }: State): State {
  const isKept = ([path]: [string, string]): boolean =>
    path !== OPENWISP_CHECKSUM && path !== "/etc/openwisp/.checksum.belay";
  return { files: Object.fromEntries(Object.entries(files).filter(isKept)), recorded };
}

/** Applies the first configuration without a probe, then serves `change`. Gives the old state. */
export async function prepare(lab: Lab, change: ServedFiles): Promise<State> {
  const { router, controller } = lab;
  const { outcome, problem } = await router.sync();
  if (outcome !== "applied") throw new Error(`The first configuration failed: ${problem?.message}`);
  router.configure({ test_config: 1 });
  await lab.until("procd's triggers", () => router.procd.idle);
  controller.serve(change);
  return stateOf(router);
}

/** Makes to another router's state the change that was seen to lead from `before` to `after`. */
export function changedAs(before: State, after: State): (state: State) => State {
  return ({ files }) => {
    const kept = Object.entries(files).filter(([path]) => path in after.files);
    const written = Object.entries(after.files).filter(([path, is]) => before.files[path] !== is);
    return { files: Object.fromEntries([...kept, ...written]), recorded: after.recorded };
  };
}
