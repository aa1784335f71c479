/** The small commands of openwisp-config that operators' own scripts call. */
import { UsageError } from "../cli/command.ts";
import { nudgeDaemon } from "../methods/nudge.ts";
import { readInterfaces } from "../router/network.ts";
import { changedSinceBaseline, updateBaseline } from "../services/baseline.ts";
import { reloadServices } from "../services/reload.ts";
import { LONGEST_SCRIPT, runScript } from "../services/scripts.ts";
import { managementIp } from "../sources/openwisp/management-ip.ts";
import type { OldInvocation } from "./command.ts";

/** Prints nothing, and gives 1, while the interface has no address. */
export async function getAddress({ launch, world, operands }: OldInvocation): Promise<number> {
  const [name] = operands;
  if (!name) throw new UsageError("it needs the name of an interface or a device");
  const address = managementIp(world, name, await readInterfaces(world));
  if (address) launch.terminal.out(`${address}\n`);
  return address ? 0 : 1;
}

/** Both bounds can come up. */
export function getRandomNumber({ launch, world, operands }: OldInvocation): number {
  const [least = NaN, most = NaN] = operands.map((word) => Math.floor(Number(word.trim() || NaN)));
  if (![least, most].every(Number.isSafeInteger) || least > most) {
    throw new UsageError("it needs two numbers, the smaller one first");
  }
  launch.terminal.out(`${least + Math.floor(world.random() * (most - least + 1))}\n`);
  return 0;
}

/** Takes no lock, as hooks call it in mid-change. */
export async function reloadConfig({ world }: OldInvocation): Promise<number> {
  const names = changedSinceBaseline(world.files);
  // First, so that an init script which calls this command again finds nothing to do.
  updateBaseline(world.files, names);
  const steps = names.map((name) => ({ kind: "reload", name }) as const);
  await reloadServices(world, steps, (command) => runScript(world, command, LONGEST_SCRIPT));
  if (names.length > 0) nudgeDaemon(world, "SIGHUP");
  return 0;
}
