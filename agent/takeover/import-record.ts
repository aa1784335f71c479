/** belay's record for a router as openwisp-config left it. Writes nothing. */
import type { Ledger } from "../plan/ledger.ts";
import { readState } from "../plan/router-view.ts";
import { Refusal } from "../problems/problem.ts";
import { firmwareId } from "../router/firmware.ts";
import { packagePath } from "../router/packages.ts";
import { readSettings } from "../settings/read.ts";
import { readLedger } from "../store/ledger.ts";
import { isInRam, OPENWISP_CHECKSUM, OPENWISP_RUN_FOLDER, RECORD } from "../store/paths.ts";
import { formatRecord, type RecordHead, readHead } from "../store/record.ts";
import { md5Hex } from "../text/md5.ts";
import type { Files } from "../world/files.ts";
import type { World } from "../world/world.ts";
import { importFiles, isFirmwareCopy } from "./import-files.ts";
import { importPackages } from "./import-packages.ts";
import { HANDBACK_MARK, REMOTE } from "./old-state.ts";

export interface Import {
  readonly record: string;
  /** Lines for the log, with no secrets. */
  readonly summary: string;
  readonly doubts: readonly string[];
}

export function importRecord({ files, clock }: Pick<World, "files" | "clock">): Import {
  const read = (path: string): string | undefined => files.read(path);
  const own = read(RECORD);
  // The old state cannot express all that the record holds, so a round trip would lose some.
  if (own !== undefined && readState(files, REMOTE + HANDBACK_MARK)?.content === md5Hex(own)) {
    return { record: own, summary: "nothing was applied since the handback", doubts: [] };
  }
  const { settings, problems, damaged } = readSettings(read);
  // The merge mode and the unmanaged sections decide what is the controller's.
  if (damaged && problems[0]) throw new Refusal(problems[0].code, problems[0].message);
  const { uuid, merge_config: merge, unmanaged } = settings.controller;
  const doubts: string[] = [];
  const known = readLedger(files);
  const packages = importPackages(files, { merge, unmanaged, known, doubts });
  const extras = importFiles(files, known, doubts);
  const ledger = withLocalEntries({ tidied: true, packages, files: extras }, known);

  const checksum = wasReflashed(files, ledger) ? undefined : readChecksum(files);
  const last = readHead(files).generation;
  // On a router that belay has managed before, the old agent's doings are one more generation.
  const head: RecordHead =
    last === 0
      ? { generation: 0 }
      : { generation: last + 1, source: "controller", time: clock.wall() };
  const applied =
    uuid && checksum
      ? { generation: head.generation, uuid, checksum, firmware: firmwareId(read) }
      : undefined;
  const standing = applied ? `at checksum ${checksum}` : "to be applied afresh";
  return {
    record: formatRecord({ ...head, applied }, ledger),
    summary: `took over from openwisp-config (packages: ${packages.length}, other files: ${extras.length}), ${standing}`,
    doubts,
  };
}

/** The file is a whole HTTP reply, or the bare checksum if belay wrote it. */
function readChecksum(files: Files): string | undefined {
  const text = readState(files, OPENWISP_CHECKSUM)?.content ?? "";
  return /(?:^|\n)([0-9a-f]{32})$/.exec(text.trimEnd())?.[1];
}

/**
 * A sysupgrade keeps the checksum, but not most of the controller's files. Where the old agent has
 * run since the boot there was none, and a file that differs is somebody's edit.
 */
function wasReflashed(files: Files, ledger: Ledger): boolean {
  if (files.stat(`${OPENWISP_RUN_FOLDER}/checksum`)) return false;
  const isLost = ({ path, controller }: Ledger["files"][number]): boolean => {
    if (!controller || isInRam(path)) return false;
    const live = readState(files, path);
    return !live || (isFirmwareCopy(files, path, live) && md5Hex(live.content) !== controller.md5);
  };
  return (
    ledger.files.some(isLost) ||
    ledger.packages.some(({ name, sections }) => sections[0] && !files.stat(packagePath(name)))
  );
}

/** What only local applies have set is none of the old agent's business. */
function withLocalEntries(imported: Ledger, known: Ledger): Ledger {
  const names = new Set(imported.packages.map(({ name }) => name));
  const paths = new Set(imported.files.map(({ path }) => path));
  const packages = known.packages.filter(
    ({ name, owners }) => !names.has(name) && !owners.includes("controller"),
  );
  const files = known.files.filter(({ path, controller }) => !paths.has(path) && !controller);
  return {
    ...imported,
    packages: [...imported.packages, ...packages],
    files: [...imported.files, ...files],
  };
}
