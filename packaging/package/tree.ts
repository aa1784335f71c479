import { lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import type { Entry } from "./tar.ts";

export function fileEntry(path: string, content: string | Uint8Array, mode = 0o644): Entry {
  return { path, mode, content: Buffer.from(content) };
}

/** All under a folder, with `prefix` before each path. Modes are git's two, whatever the umask. */
export function readTree(folder: string, prefix = ""): Entry[] {
  return readdirSync(folder).flatMap((name) => {
    const [source, path] = [join(folder, name), prefix + name];
    const stat = lstatSync(source);
    if (stat.isDirectory()) return readTree(source, `${path}/`);
    if (stat.isSymbolicLink()) return [{ path, link: readlinkSync(source) }];
    return [fileEntry(path, readFileSync(source), stat.mode & 0o100 ? 0o755 : 0o644)];
  });
}
