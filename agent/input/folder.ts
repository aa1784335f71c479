import { MEMBER_LIMIT, sizeLimit, tooLarge } from "../archive/limits.ts";
import { readMembers } from "../archive/read.ts";
import type { TarMember } from "../archive/tar.ts";
import { unsafePath } from "../plan/path-rules.ts";
import type { Target } from "../plan/target.ts";
import { Refusal } from "../problems/problem.ts";
import { shownPath } from "../text/shown-path.ts";
import type { Files, Stat } from "../world/files.ts";
import { badInput } from "./input.ts";

const GITS_OWN = /^\.git(?:ignore|attributes|keep)?$/;

/** Reads a folder by the rules and limits of an archive. Git's own files are no part of it. */
export function readFolder(files: Files, folder: string, freeRam: number | undefined): Target {
  const members: TarMember[] = [];
  let entries = 0;
  let total = 0;

  function visit(prefix: string): void {
    const names = files.list(`${folder}/${prefix}`).filter((name) => !GITS_OWN.test(name));
    entries += names.length;
    if (entries > MEMBER_LIMIT) {
      const fault = `has too many files and folders: the limit is ${MEMBER_LIMIT}`;
      throw new Refusal("over-limit", `${shownPath(folder)} ${fault}.`);
    }
    for (const name of names) take(prefix + name);
  }

  function take(name: string): void {
    const path = `${folder}/${name}`;
    if (files.readLink(path) !== undefined) throw unsafePath(name, "it is a link");
    const stat = files.stat(path);
    if (stat?.kind === "folder") visit(`${name}/`);
    else if (stat?.kind === "file") takeFile(name, stat);
    else throw unsafePath(name, "it is not a regular file");
  }

  function takeFile(name: string, { mode, size }: Stat): void {
    total += size;
    if (total > sizeLimit("unpacked", freeRam)) throw tooLarge("unpacked", total, freeRam);
    const data = files.readBytes(`${folder}/${name}`);
    if (!data) throw badInput(shownPath(name), "it vanished while the folder was read");
    members.push({ name, type: "0", mode, undated: false, data });
  }

  visit("");
  // Naming etc/config itself, or a folder of documents, would scatter its files over the router's /.
  if (!members.some(({ name }) => name.includes("/"))) {
    throw badInput(
      shownPath(folder),
      "a folder stands for the router's /, as in etc/config/network",
    );
  }
  return readMembers(members);
}
