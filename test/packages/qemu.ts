import { existsSync, mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { PrivateApt } from "../../packaging/build/apt.ts";
import { CACHE, produce } from "../../packaging/build/folders.ts";
import { progress, reasonOf, run } from "../../packaging/build/run.ts";
import { ARCHITECTURES, type Architecture } from "../../packaging/package/architectures.ts";

const FOLDER = join(CACHE, "tools/qemu-trixie");

/**
 * The emulator's command: Debian 13's static qemu-user, else the machine's. Older releases, such as
 * Debian 12's, leave a netlink message's last attribute in the wrong byte order when it is empty.
 * A recent kernel sends such a one, and getifaddrs on big-endian MIPS then never returns.
 */
export async function obtainQemu({
  emulator: [name = "", ...args],
}: Architecture): Promise<string[]> {
  if (!existsSync(join(FOLDER, name))) {
    progress("fetching qemu-user from Debian");
    await produce(FOLDER, fetchQemu).catch((error) => {
      progress(`that did not work, so the machine's ${name} is used: ${reasonOf(error)}`);
    });
  }
  const command = existsSync(join(FOLDER, name)) ? join(FOLDER, name) : name;
  await run([command, "--version"]);
  return [command, ...args];
}

async function fetchQemu(draft: string, scratch: string): Promise<void> {
  const apt = await PrivateApt.ofDebian(join(scratch, "apt"), "trixie");
  await apt.unpack("qemu-user", scratch);
  mkdirSync(draft);
  for (const [name = ""] of ARCHITECTURES.map(({ emulator }) => emulator)) {
    renameSync(join(scratch, "usr/bin", name), join(draft, name));
  }
}
