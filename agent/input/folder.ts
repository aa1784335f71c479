import { MEMBER_LIMIT, sizeLimit, tooLarge } from "../archive/limits.ts";
import { readMembers } from "../archive/read.ts";
import type { TarMember } from "../archive/tar.ts";
import { unsafePath } from "../plan/path-rules.ts";
import type { Target } from "../plan/target.ts";
import { Refusal } from "../problems/problem.ts";
import { shownPath } from "../text/shown-path.ts";
import type { Files } from "../world/files.ts";
import { badInput } from "./input.ts";

/** Reads a folder by the rules and limits of an archive. Git's own files are no part of it. */
export function readFolder(files: Files, folder: string, freeRam: number | undefined): Target {
  const members: TarMember[] = [];
  let entries = 0;
  let size = 0;

  function visit(prefix: string): void {
    for (const entry of files.list(`${folder}/${prefix}`)) {
      if (/^\.git(?:ignore|attributes|keep)?$/.test(entry)) continue;
      if (++entries > MEMBER_LIMIT) {
        const fault = `has too many files and folders: the limit is ${MEMBER_LIMIT}`;
        throw new Refusal("over-limit", `${shownPath(folder)} ${fault}.`);
      }
      const name = prefix + entry;
      const path = `${folder}/${name}`;
      if (files.readLink(path) !== undefined) throw unsafePath(name, "it is a link");
      const stat = files.stat(path);
      if (stat?.kind === "folder") {
        visit(`${name}/`);
        continue;
      }
      size += stat?.size ?? 0;
      if (size > sizeLimit("unpacked", freeRam)) throw tooLarge("unpacked", size, freeRam);
      const data = stat?.kind === "file" && files.readBytes(path);
      if (!stat || !data) throw unsafePath(name, "it is not a regular file");
      members.push({ name, type: "0", mode: stat.mode, undated: false, data });
    }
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
