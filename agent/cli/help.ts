import { columns } from "./columns.ts";
import type { CommandSpec, FlagSpec } from "./command.ts";
import { COMMANDS, COMMON_FLAGS } from "./commands.ts";

function spelled({ name, value }: FlagSpec): string {
  return value ? `--${name} ${value}` : `--${name}`;
}

function optionsHelp(flags: readonly FlagSpec[]): string {
  const rows = flags.map((flag) => [spelled(flag), flag.help]);
  return `Options:\n${columns(rows, "  ")}`;
}

function examplesHelp(examples: readonly string[]): string {
  return `Examples:\n${examples.map((example) => `  ${example}\n`).join("")}`;
}

export function generalHelp(): string {
  const rows = COMMANDS.filter(({ internal }) => !internal).map(
    ({ name, operands = [], summary }) => [[name, ...operands].join(" "), summary],
  );
  return [
    "belay keeps this router's configuration in step with its controller, and undoes any change\nthat cuts the router off.\n",
    "Usage: belay COMMAND [OPTIONS]\n",
    `Commands:\n${columns(rows, "  ")}`,
    optionsHelp([...COMMON_FLAGS, { name: "version", help: "show the version" }]),
    examplesHelp(COMMANDS.slice(0, 3).flatMap(({ examples }) => examples.slice(0, 1))),
    "Exit codes: 0 done, 1 refused or failed, 2 wrong usage. Try `belay COMMAND --help`.\n",
  ].join("\n");
}

export function commandHelp(command: CommandSpec): string {
  const { name, operands = [], flags = [], summary, details } = command;
  const usage = ["belay", name, ...flags.map((flag) => `[${spelled(flag)}]`), ...operands];
  return [
    `Usage: ${usage.join(" ")}\n`,
    `${summary.charAt(0).toUpperCase()}${summary.slice(1)}.\n${details ? `${details}\n` : ""}`,
    optionsHelp([...flags, ...COMMON_FLAGS]),
    examplesHelp(command.examples),
  ].join("\n");
}
