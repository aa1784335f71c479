/** The commands of openwisp-config and openwisp-monitoring, told apart by the program's name. */
import { UsageError } from "../cli/command.ts";
import { openRouter } from "../cli/root.ts";
import { oneLine } from "../text/cut.ts";
import type { Launch } from "../world/world.ts";
import type { OldCommand, OldInvocation } from "./command.ts";
import { flagsFor, parseFlags } from "./flags.ts";
import type { OldName } from "./names.ts";

type Code = Promise<number>;

/** The server reads the last word, and from 0.6 on pushes by signal rather than by a restart. */
const CONFIG_VERSION = "openwisp-config 1.3.0";
const MONITORING_RELEASE = "0.4.0";

const CONFIG: OldCommand = {
  usage: "[--OPTION VALUE]… | --force-update",
  version: CONFIG_VERSION,
  options: flagsFor("controller"),
  switches: ["force_update"],
  run: async (invocation): Code => (await import("./config.ts")).runConfig(invocation),
};

function helper(
  usage: string,
  name: "getAddress" | "getRandomNumber" | "reloadConfig",
): OldCommand {
  const run = async (invocation: OldInvocation): Code =>
    (await import("./helpers.ts"))[name](invocation);
  return { usage, version: CONFIG_VERSION, run };
}

const OLD_COMMANDS: ReadonlyMap<string, OldCommand> = new Map(
  Object.entries({
    "openwisp-config": CONFIG,
    openwisp_config: CONFIG,
    "openwisp-monitoring": {
      usage: "--mode collect|send [--OPTION VALUE]…",
      version: `openwisp-monitoring ${MONITORING_RELEASE}`,
      options: ["mode", "url", "uuid", "key", "verify_ssl", "cacert", "capath"].concat(
        flagsFor("monitoring"),
      ),
      run: async (invocation): Code => (await import("./monitoring.ts")).runMonitoring(invocation),
    },
    "netjson-monitoring": {
      usage: '--dump ["DEVICE…" | "*"]',
      version: `netjson-monitoring ${MONITORING_RELEASE}`,
      switches: ["dump"],
      run: async (invocation): Code => (await import("./dump.ts")).dump(invocation),
    },
    "openwisp-get-address": helper("INTERFACE", "getAddress"),
    "openwisp-get-random-number": helper("LEAST MOST", "getRandomNumber"),
    "openwisp-reload-config": helper("", "reloadConfig"),
  } satisfies Record<OldName, OldCommand>),
);

function helpOf(name: string, { usage, options }: OldCommand, { version }: Launch): string {
  const list = options?.map((option) => `  --${option} VALUE\n`).join("") ?? "";
  return `${`Usage: ${name} ${usage}`.trim()}\n${list}Provided by belay ${version}; see \`belay --help\`.\n`;
}

/** Undefined when the name is none of theirs. Wrong usage gives 1, as it did with them. */
export async function runOldCommand(launch: Launch): Promise<number | undefined> {
  const { name = "", terminal } = launch;
  const command = OLD_COMMANDS.get(name);
  if (!command) return undefined;
  try {
    const { flags, operands } = parseFlags(command, launch.args);
    const asksNothing = name === "netjson-monitoring" && !flags.has("dump");
    if (flags.has("version")) terminal.out(`${command.version}\n`);
    else if (flags.has("help") || asksNothing) terminal.out(helpOf(name, command, launch));
    else {
      const world = openRouter(launch, flags.get("root"));
      return await command.run({ launch, world, flags, operands });
    }
    return 0;
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    terminal.err(`${name}: ${oneLine(error.message)}\nTry \`${name} --help\`.\n`);
    return 1;
  }
}
