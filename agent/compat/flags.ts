/** The old commands' flags, and the settings that they stand for. */
import { UsageError } from "../cli/command.ts";
import { OPTIONS } from "../settings/options.generated.js";
import { readOptions } from "../settings/read.ts";
import type { Settings } from "../settings/settings.ts";
import type { OldCommand, OldInvocation } from "./command.ts";

const SHORT = new Map([
  ["-h", "--help"],
  ["-v", "--version"],
]);

/** The options of one part of the settings that have a flag. The others are procd's. */
export function flagsFor(part: keyof Settings): string[] {
  return Object.keys(OPTIONS[part]).filter((name) => !name.startsWith("respawn_"));
}

/** The old agents mix dashes and underscores in their flags, so either will do. */
function readFlag(command: OldCommand, word: string, rest: string[]): [string, string] {
  const { options = [], switches = [] } = command;
  const [, typed = "", attached] = /^--([^=]*)(?:=(.*))?$/s.exec(SHORT.get(word) ?? word) ?? [];
  const name = typed.replaceAll("-", "_");
  if (["help", "version", ...switches].includes(name) && attached === undefined) return [name, ""];
  if (name !== "root" && !options.includes(name)) {
    // A word with one dash may be a secret, so it is not repeated.
    throw new UsageError(`invalid option ${typed ? `--${typed}` : "with one dash"}`);
  }
  const value = attached ?? rest.shift();
  if (value === undefined) throw new UsageError(`--${typed} needs a value`);
  return [name, value];
}

export function parseFlags(
  command: OldCommand,
  args: readonly string[],
): Pick<OldInvocation, "flags" | "operands"> {
  const rest = [...args];
  const flags = new Map<string, string>();
  const operands: string[] = [];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    // A negative number is an operand.
    if (/^-\D/.test(word)) flags.set(...readFlag(command, word, rest));
    else operands.push(word);
  }
  return { flags, operands };
}

/** Checks the flags as their options are checked. An empty one counts as not given. */
export function overridesOf<Part extends keyof Settings>(
  part: Part,
  flags: OldInvocation["flags"],
): Partial<Settings[Part]> {
  const { values, faults } = readOptions(OPTIONS[part], flags);
  for (const [name, fault] of faults) {
    throw new UsageError(`--${name}${fault.replace(", so it is ignored", "")}`);
  }
  return values as Partial<Settings[Part]>;
}

/** For a command that takes only flags, where a stray word is likely a value that lost its quotes. */
export function refuseOperands({ operands }: OldInvocation): void {
  if (operands.some(Boolean)) throw new UsageError("it takes only flags, with one value each");
}
