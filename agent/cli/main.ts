import { CURES } from "../problems/catalog.ts";
import { explainError } from "../problems/explain.ts";
import { oneLine } from "../text/cut.ts";
import type { Launch } from "../world/world.ts";
import { type Arguments, checkOperands, parseArguments } from "./arguments.ts";
import { UsageError } from "./command.ts";
import { openRouter } from "./root.ts";

/** The package links the old agents' command names to this program. */
const OLD_NAME = /^(?:openwisp|netjson)/;

/** Gives the exit code: 0 done, 1 refused or failed, 2 wrong usage. */
export async function main(launch: Launch): Promise<number> {
  const { terminal } = launch;
  let args: Arguments | undefined;
  try {
    if (OLD_NAME.test(launch.name ?? "")) {
      const code = await (await import("../compat/main.ts")).runOldCommand(launch);
      if (code !== undefined) return code;
    }
    args = parseArguments(launch.args);
    return await dispatch(launch, args);
  } catch (error) {
    if (error instanceof UsageError) {
      const help = ["belay", args?.command?.name, "--help"].filter(Boolean).join(" ");
      terminal.err(`belay: ${oneLine(error.message)}\nTry \`${help}\`.\n`);
      return 2;
    }
    const problem = explainError(error);
    const cure = CURES[problem.code];
    if (args?.flags.has("json")) terminal.out(asJson({ problem: { ...problem, cure } }));
    terminal.err(`belay: ${oneLine(problem.message)}\n${cure}\n`);
    return 1;
  }
}

function asJson(data: unknown): string {
  return `${JSON.stringify(data, null, 2)}\n`;
}

async function dispatch(launch: Launch, { command, operands, flags }: Arguments): Promise<number> {
  const { terminal } = launch;
  if (flags.has("version")) {
    terminal.out(`belay ${launch.version}\n`);
    return 0;
  }
  if (flags.has("help") || !command) {
    const { commandHelp, generalHelp } = await import("./help.ts");
    const text = command ? commandHelp(command) : generalHelp();
    if (flags.has("help")) terminal.out(text);
    else terminal.err(text);
    return flags.has("help") ? 0 : 2;
  }
  const standIns = command.flags?.filter(({ name, isOperand }) => isOperand && flags.has(name));
  checkOperands(command, operands.length + (standIns?.length ?? 0));
  const world = openRouter(launch, flags.get("root")?.at(-1));
  const print = (data: unknown, text: string): void =>
    terminal.out(flags.has("json") ? asJson(data) : text);
  const { run } = await command.load();
  return await run({ launch, world, operands, flags, print });
}
