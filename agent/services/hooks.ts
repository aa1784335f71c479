/** The operator's hooks and hotplug scripts, as openwisp-config offers them. */
import { tolerate } from "../problems/explain.ts";
import type { Session } from "../session.ts";
import type { Files } from "../world/files.ts";
import type { Command } from "../world/processes.ts";
import { isExecutable, LONGEST_SCRIPT, runScript } from "./scripts.ts";

export type HotplugAction =
  | "post-registration"
  | "registration-failed"
  | "bootup"
  | "restart"
  | "pre-reload"
  | "post-reload"
  | "config-applied"
  | "config-restored"
  | "end-of-cycle";

/** Nothing when no script listens, so that an idle agent starts no process. */
export function hotplug(files: Files, action: HotplugAction): Command[] {
  if (files.list("/etc/hotplug.d/openwisp").length === 0) return [];
  return [{ program: "/sbin/hotplug-call", args: ["openwisp"], env: { ACTION: action } }];
}

export function hook(files: Files, path: string, env: Command["env"] = {}): Command[] {
  return isExecutable(files, path) ? [{ program: path, env }] : [];
}

/** For events outside a transaction. */
export async function runAll({ world, stop }: Session, commands: Command[]): Promise<void> {
  for (const command of commands) await runScript(world, command, LONGEST_SCRIPT, stop);
}

/** Tells of what has already happened, so a fault here must not pass for a failure of that. */
export async function announce(session: Session, action: HotplugAction): Promise<void> {
  const { files, log } = session.world;
  let commands: Command[] = [];
  tolerate(log, `announce ${action}`, () => {
    commands = hotplug(files, action);
  });
  await runAll(session, commands);
}
