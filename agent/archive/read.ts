import { decodeText } from "../../ubus-bindings/text.ts";
import { checkSpelling, unsafePath } from "../plan/path-rules.ts";
import type { Target, TargetFile, TargetPackage } from "../plan/target.ts";
import { Refusal } from "../problems/problem.ts";
import { packageAt } from "../router/packages.ts";
import { gunzip } from "./gzip.ts";
import { sizeLimit, tooLarge, UCI_FILE_LIMIT } from "./limits.ts";
import { readTar, type TarMember } from "./tar.ts";
import { checkTruncation, truncationWarning } from "./truncation.ts";
import { readUciMember } from "./uci-member.ts";

/** The server gives every package this mode, so it expresses no wish. */
const RENDERED_MODE = 0o644;

/** The most bytes worth downloading. `freeRam` is in bytes, or undefined where it is unknown. */
export function packedLimit(freeRam: number | undefined): number {
  return sizeLimit("packed", freeRam);
}

/** The refusal for a download that was abandoned at `packedLimit`. */
export function downloadTooLarge(freeRam: number | undefined): Refusal {
  const limit = packedLimit(freeRam);
  return tooLarge("packed", limit + 1, freeRam);
}

/** Parses and checks a whole tar.gz. One bad member throws a `Refusal` for all of it. */
export function readArchive(bytes: Uint8Array, freeRam: number | undefined): Target {
  if (bytes.length > packedLimit(freeRam)) throw tooLarge("packed", bytes.length, freeRam);
  return readMembers(readTar(gunzip(bytes, freeRam)));
}

/** The same for members from anywhere. */
export function readMembers(members: readonly TarMember[]): Target {
  const packages = new Map<string, TargetPackage>();
  const files = new Map<string, TargetFile>();
  const warnings: string[] = [];
  for (const [path, member] of lastCopies(members)) {
    const { mode, data } = member;
    const name = packageAt(path);
    if (name !== undefined) checkUciSize(path, data);
    const content = decodeText(data);
    const mayBeCut = member.undated && checkTruncation(path, content);
    if (mayBeCut) warnings.push(truncationWarning(path));
    if (name === undefined) {
      files.set(path, { content, mode });
      continue;
    }
    const uci = readUciMember(name, data, mayBeCut);
    packages.set(name, { uci, mode: mode === RENDERED_MODE ? undefined : mode });
  }
  return { packages, files, warnings };
}

function checkUciSize(path: string, data: Uint8Array): void {
  if (data.length <= UCI_FILE_LIMIT) return;
  throw new Refusal("over-limit", `${path} is too large: the limit for one UCI file is 4 MiB.`);
}

/** The files by absolute path. Folders are checked, then left to be made when a file needs them. */
function lastCopies(members: readonly TarMember[]): Map<string, TarMember> {
  const byPath = new Map<string, TarMember>();
  for (const member of members) {
    const { name } = member;
    if (name.startsWith("/")) throw unsafePath(name, "an archive member's path must be relative");
    const parts = name.split("/").filter((part) => part !== "" && part !== ".");
    const path = `/${parts.join("/")}`;
    const isFile = isRegularFile(member);
    if (isFile || path !== "/") checkSpelling(path, name);
    if (isFile) byPath.set(path, member);
  }
  return byPath;
}

/** False for a folder. Refuses anything else. */
function isRegularFile({ name, type, data }: TarMember): boolean {
  const endsInSlash = name.endsWith("/");
  if (type === "0" && !endsInSlash) return true;
  // The oldest tars mark a folder only by the slash.
  if (type === "5" || (type === "0" && data.length === 0)) return false;
  const isLink = type === "1" || type === "2";
  throw unsafePath(name, `it is ${isLink ? "a link, " : ""}not a regular file`);
}
