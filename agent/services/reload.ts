import { announceConfigChange } from "../../ubus-bindings/ubus/calls.ts";
import type { ServiceStep } from "../plan/step.ts";
import { HOMES } from "../settings/settings.ts";
import { nameOf } from "../store/paths.ts";
import type { Files } from "../world/files.ts";
import type { Command } from "../world/processes.ts";
import type { World } from "../world/world.ts";
import { isExecutable, type RunScript } from "./scripts.ts";

/** The daemon reads these again by itself, once the transaction is over. */
const OWN_PACKAGES = new Set(Object.values(HOMES).map((home) => nameOf(home.path)));

/** Packages that are not read by the init script of their own name. */
const READERS = new Map([
  ["wireless", ["network"]],
  ["dhcp", ["dnsmasq", "odhcpd"]],
]);

const PROCD_TIMEOUT = 1000;

function initScripts(files: Files, services: readonly string[], action: string): Command[] {
  return services
    .map((service) => ({ program: `/etc/init.d/${service}`, args: [action] }))
    .filter(({ program }) => isExecutable(files, program));
}

/** What must be run for a step, given whether procd has taken the package's change event. */
export function commandsFor(files: Files, step: ServiceStep, announced: boolean): Command[] {
  const readers = READERS.get(step.name) ?? [step.name];
  if (step.kind === "restart") {
    // Restarting the radios rereads a certificate without taking the wired uplink down.
    const radiosOnly = step.name === "wireless" && isExecutable(files, "/sbin/wifi");
    return radiosOnly ? [{ program: "/sbin/wifi" }] : initScripts(files, readers, "restart");
  }
  if (!announced) return initScripts(files, readers, "reload");
  return initScripts(files, [step.name], "reload").filter(
    ({ program }) => !files.read(program)?.includes("service_triggers"),
  );
}

/** Has services take up their changed configuration. procd's triggers fire a second later. */
export async function reloadServices(
  world: World,
  steps: readonly ServiceStep[],
  run: RunScript,
): Promise<void> {
  const others = steps.filter((step) => !OWN_PACKAGES.has(step.name));
  // All at once, so that procd folds `network` and `wireless` into one reload.
  const announced = await Promise.all(others.map((step) => announce(world, step)));
  const commands = new Map<string, Command>();
  others.forEach((step, index) => {
    for (const command of commandsFor(world.files, step, announced[index] === true)) {
      // A restart makes a reload of the same service needless.
      if (step.kind === "restart" || !commands.has(command.program)) {
        commands.set(command.program, command);
      }
    }
  });
  const isNetwork = ({ program }: Command): number => Number(program === "/etc/init.d/network");
  const networkFirst = [...commands.values()].sort((a, b) => isNetwork(b) - isNetwork(a));
  for (const command of networkFirst) await run(command);
}

async function announce({ ubus }: World, step: ServiceStep): Promise<boolean> {
  if (step.kind !== "reload") return false;
  try {
    await announceConfigChange(ubus, step.name, { timeout: PROCD_TIMEOUT });
    return true;
  } catch {
    return false;
  }
}
