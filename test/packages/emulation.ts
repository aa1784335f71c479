import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export interface Emulation {
  /** Words to put before the test runner. */
  readonly prefix: readonly string[];
  /** Words to put before the program. */
  readonly wrapper: readonly string[];
}

const MACHINE = 18;

/**
 * belay starts itself again, as for the countdown of `guard`, and qemu-user cannot do that for a
 * foreign program. So the kernel is taught to, in a user namespace that has a binfmt_misc of its
 * own. The machine's is not touched: before Linux 6.7 the mount is refused.
 */
export function emulate(emulator: readonly string[], program: Buffer, folder: string): Emulation {
  const machine = (elf: Buffer): number => elf.readUInt16LE(MACHINE);
  if (machine(program) === machine(readFileSync("/bin/sh"))) {
    // A rule for this CPU would catch qemu too. The variable keeps belay from leaving it at once.
    return { prefix: [], wrapper: ["env", "BELAY_ROOM_FOR_A_PROCESS_TITLE=1", ...emulator] };
  }
  const interpreter = join(folder, "emulate");
  const start = `exec ${emulator.join(" ")} -0 "$name" "$path" "$@"`;
  writeFileSync(interpreter, `#!/bin/sh\npath=$1 name=$2\nshift 2\n${start}\n`, { mode: 0o755 });
  const magic = program.toString("hex", 0, MACHINE + 2).replace(/../g, "\\x$&");
  const rules = join(folder, "rules");
  mkdirSync(rules);
  const script = `
    if ! mount -t binfmt_misc none "$1"; then
      echo "Running foreign programs needs user namespaces and Linux 6.7 or later." >&2
      exit 1
    fi
    printf %s "$2" >"$1/register" && shift 2 && exec "$@"`;
  const rule = `:belay:M::${magic}::${interpreter}:P`;
  return {
    prefix: ["unshare", "--map-root-user", "--mount", "sh", "-c", script, "sh", rules, rule],
    wrapper: [],
  };
}
