/** FILE and its flags. These paths are the caller's own, whatever `--root` says. */
import { sizeLimit } from "../archive/limits.ts";
import { type Invocation, UsageError } from "../cli/command.ts";
import { Refusal } from "../problems/problem.ts";
import { freeRam } from "../router/ram.ts";
import { decodeSavedText } from "../text/saved-text.ts";
import { shownPath } from "../text/shown-path.ts";
import { FileError } from "../world/files.ts";
import { badInput, finished, type Input, type InputOptions, inputFromBytes } from "./input.ts";

type Caller = Pick<Invocation, "launch" | "world" | "flags">;

/** What a command decides, and no flag does. */
export type Policy = Pick<InputOptions, "unknownVariables" | "readSecret">;

function isStandardInput(file: string): boolean {
  return file === "-" || file === "/dev/stdin";
}

/** What messages call a FILE. */
export function inputName(file: string): string {
  return isStandardInput(file) ? "standard input" : shownPath(file);
}

/** Reads a FILE of any form, with the flags of INPUT_FLAGS. Throws `Refusal` or `UsageError`. */
export async function readInput(caller: Caller, file: string, policy: Policy): Promise<Input> {
  if ([file, ...(caller.flags.get("template") ?? [])].filter(isStandardInput).length > 1) {
    throw new UsageError("standard input can be read only once");
  }
  const options = await inputOptions(caller, policy);
  const name = inputName(file);
  const { files } = caller.launch.open(undefined);
  if (!isStandardInput(file) && readable(() => files.stat(file))?.kind === "folder") {
    const { readFolder } = await import("./folder.ts");
    const target = readable(() => readFolder(files, file, options.freeRam));
    return finished(target, name, options);
  }
  return await inputFromBytes(await callerBytes(caller, file), name, options);
}

/** What the flags say, with the templates read. */
export async function inputOptions(caller: Caller, policy: Policy): Promise<InputOptions> {
  const { flags, world } = caller;
  const variables = new Map(flags.get("var")?.map(readAssignment));
  const templates: { name: string; text: string }[] = [];
  for (const file of flags.get("template") ?? []) {
    const text = decodeSavedText(await callerBytes(caller, file));
    templates.push({ name: inputName(file), text });
  }
  const dsa = !flags.has("no-dsa");
  return { ...policy, templates, variables, dsa, freeRam: freeRam(world.files) };
}

function readAssignment(word: string): [string, string] {
  const [, name, value] = /^([\p{L}\p{N}_]+)=(.*)$/su.exec(word) ?? [];
  if (name) return [name, value ?? ""];
  throw new UsageError("--var takes NAME=VALUE, with a name of letters, digits and _");
}

/** A regular file or `-`, within the size limit. */
export async function callerBytes({ launch, world }: Caller, file: string): Promise<Uint8Array> {
  const name = inputName(file);
  const limit = sizeLimit("packed", freeRam(world.files));
  const check = (size: number): void => {
    if (size <= limit) return;
    const shown = `8 MiB or a quarter of free RAM, now ${Math.floor(limit / 1024)} KiB`;
    throw new Refusal("over-limit", `${name} is too large: the limit is ${shown}.`);
  };
  if (isStandardInput(file)) {
    const bytes = (await launch.terminal.read?.(limit + 1)) ?? new Uint8Array();
    check(bytes.length);
    return bytes;
  }
  const { files } = launch.open(undefined);
  const stat = readable(() => files.stat(file));
  if (stat?.kind === "other") throw badInput(name, "it is not a regular file; pipe it in, as -");
  check(stat?.size ?? 0);
  const bytes = readable(() => files.readBytes(file));
  if (!bytes) throw new Refusal("not-found", `there is no file ${name}`);
  return bytes;
}

/** A file that the caller may not read says nothing about the router's flash. */
function readable<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    throw new Refusal("bad-input", `cannot read ${shownPath(error.message)}`);
  }
}
