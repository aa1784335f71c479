import { type CommandSpec, type FlagSpec, UsageError } from "./command.ts";
import { COMMANDS, COMMON_FLAGS } from "./commands.ts";

export interface Arguments {
  readonly command: CommandSpec | undefined;
  readonly operands: readonly string[];
  readonly flags: ReadonlyMap<string, readonly string[]>;
}

const VERSION: FlagSpec = { name: "version", help: "" };
const SHORT = new Map([
  ["-h", "--help"],
  ["-v", "--version"],
]);

function findCommand(name: string): CommandSpec {
  const command = COMMANDS.find((candidate) => candidate.name === name);
  if (!command) throw new UsageError(`there is no command ${JSON.stringify(name)}`);
  return command;
}

/** Reads `--name`, `--name=value` or `--name value`, taking the value from `rest` if need be. */
function readFlag(word: string, rest: string[], command?: CommandSpec): [string, string] {
  const [, name, attached] = /^--([^=]*)(?:=(.*))?$/s.exec(SHORT.get(word) ?? word) ?? [];
  const known = [...COMMON_FLAGS, VERSION, ...(command?.flags ?? [])];
  const flag = known.find((candidate) => candidate.name === name);
  if (!flag) {
    // A word with one dash may be a secret, so it is not repeated.
    const which = name === undefined ? "an option with one dash" : `option --${name}`;
    throw new UsageError(`unknown ${which}; put -- before an argument that starts with a dash`);
  }
  if (flag.value === undefined) {
    if (attached !== undefined) throw new UsageError(`--${flag.name} takes no value`);
    return [flag.name, ""];
  }
  const value = attached ?? rest.shift();
  if (!value) throw new UsageError(`--${flag.name} needs its ${flag.value}`);
  return [flag.name, value];
}

/** Flags may stand before or after the command. Everything after `--` is an operand. */
export function parseArguments(args: readonly string[]): Arguments {
  const rest = [...args];
  const flags = new Map<string, string[]>();
  const operands: string[] = [];
  let command: CommandSpec | undefined;
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === "--") {
      operands.push(...rest.splice(0));
    } else if (/^-./.test(word) || (word === "help" && !command)) {
      const [name, value] = readFlag(word === "help" ? "--help" : word, rest, command);
      flags.set(name, [...(flags.get(name) ?? []), value]);
    } else if (command) {
      operands.push(word);
    } else {
      command = findCommand(word);
    }
  }
  return { command, operands, flags };
}

export function checkOperands({ name, operands: wanted = [] }: CommandSpec, given: number): void {
  const missing = wanted[given];
  if (missing !== undefined && !missing.startsWith("[")) {
    throw new UsageError(`${name} needs its ${missing}`);
  }
  if (given > wanted.length && !wanted.at(-1)?.includes("…")) {
    throw new UsageError(`${name} takes ${wanted.join(" ") || "no arguments"}`);
  }
}
