import { expect, test } from "vitest";
import { checkOperands, parseArguments } from "../../../agent/cli/arguments.ts";
import { UsageError } from "../../../agent/cli/command.ts";
import { COMMANDS } from "../../../agent/cli/commands.ts";

function parse(line: string) {
  const { command, operands, flags } = parseArguments(line.split(" "));
  if (command) checkOperands(command, operands.length);
  return [command?.name, operands, Object.fromEntries(flags)];
}

test.for([
  ["--json sync --force", "sync", [], { json: [""], force: [""] }],
  ["--root a status --root=b=c", "status", [], { root: ["a", "b=c"] }],
  ["--root sync status", "status", [], { root: ["sync"] }],
  ["join url -- --json", "join", ["url", "--json"], {}],
  ["join - help", "join", ["-", "help"], {}],
  ["help sync", "sync", [], { help: [""] }],
  ["-h -v", undefined, [], { help: [""], version: [""] }],
])("reads %s", ([line, ...expected]) => {
  expect(parse(line)).toEqual(expected);
});

test.for([
  ["constructor", 'no command "constructor"'],
  ["status --force", "unknown option --force"],
  ["status --json=1", "--json takes no value"],
  ["status --root", "--root needs its DIR"],
  ["status --root=", "--root needs its DIR"],
  ["status now", "status takes no arguments"],
  ["join", "join needs its URL"],
  ["join a b c", "join takes URL [SECRET]"],
])("refuses %s", ([line, message]) => {
  expect(() => parse(line)).toThrow(UsageError);
  expect(() => parse(line)).toThrow(message);
});

test("a secret that starts with a dash is not repeated", () => {
  expect(() => parse("join url -s3cret")).toThrow(/^(?!.*s3cret).*put -- before/);
});

test("every example in the help is accepted by its command", () => {
  for (const { name, examples } of COMMANDS) {
    for (const example of examples) {
      // A redirection is the shell's, and never reaches the command.
      expect(parse(example.replace(/^belay | [<>] ?\S+/g, ""))[0]).toBe(name);
    }
  }
});
