/** `openwisp-config`: the daemon, with flags in place of settings. */
import { nudgeDaemon } from "../methods/nudge.ts";
import { readSettings } from "../settings/read.ts";
import type { OldInvocation } from "./command.ts";
import { overridesOf, refuseOperands } from "./flags.ts";

const [NOT_RUNNING, NO_URL, NO_CREDENTIALS] = [1, 2, 3];

export async function runConfig(invocation: OldInvocation): Promise<number> {
  const { launch, world, flags } = invocation;
  const fail = (code: number, message: string): number => {
    launch.terminal.err(`${launch.name}: ${message}\n`);
    return code;
  };
  refuseOperands(invocation);
  if (flags.has("force_update")) {
    if (!nudgeDaemon(world, "SIGUSR2")) return fail(NOT_RUNNING, "the daemon is not running");
    launch.terminal.out("The daemon will apply its configuration again.\n");
    return 0;
  }

  const given = overridesOf("controller", flags);
  const { settings, damaged } = readSettings((path) => world.files.read(path), {
    controller: given,
  });
  const { url, uuid, key, shared_secret } = settings.controller;
  // A damaged file may hold what is missing, and the daemon can name the line and wait.
  if (!url && !damaged) return fail(NO_URL, "give --url, or set url in /etc/config/openwisp");
  if (!(uuid && key) && !shared_secret && !damaged) {
    return fail(NO_CREDENTIALS, "give --uuid and --key, or --shared-secret");
  }
  // Half an identity must not hide the whole one that registering will store.
  const { uuid: _uuid, key: _key, ...withoutIdentity } = given;
  const controller = uuid && key ? given : withoutIdentity;
  return (await import("../cli/commands/daemon.ts")).run(invocation, { controller });
}
