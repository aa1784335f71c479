/** Journals that saved a whole folder, because another program was about to change it. */
import { readState } from "../plan/router-view.ts";
import { servicesFor } from "../plan/services.ts";
import { type FileStep, sameState } from "../plan/step.ts";
import { tolerate } from "../problems/explain.ts";
import { md5Hex } from "../text/md5.ts";
import type { Files } from "../world/files.ts";
import type { World } from "../world/world.ts";
import { type Journal, snapshotOf } from "./journal.ts";
import { setEditsAside } from "./set-aside.ts";
import { readStaged } from "./staged.ts";
import { isHarmless } from "./terms.ts";

/** The regular files directly in a folder. A link is not followed, and so never removed. */
function plainFilesIn(files: Files, folder: string): string[] {
  return files
    .list(folder)
    .map((name) => `${folder}/${name}`)
    .filter((path) => files.readLink(path) === undefined && files.stat(path)?.kind === "file");
}

/** How the live files have come to differ from the journal's snapshot. */
export function changesSince(files: Files, journal: Journal): FileStep[] {
  const known = new Set(journal.saved.map((saved) => saved.path));
  const added = journal.whole ? plainFilesIn(files, journal.whole) : [];
  const steps: FileStep[] = [
    ...journal.saved.flatMap((saved) => {
      const before = readState(files, snapshotOf(saved));
      // Without its snapshot a file has either been put back already, or was never touched.
      return before ? [{ kind: "file", path: saved.path, before, after: undefined } as const] : [];
    }),
    ...added
      .filter((path) => !known.has(path))
      .map((path) => ({ kind: "file", path, before: undefined, after: undefined }) as const),
  ];
  return steps
    .map((step) => ({ ...step, after: readState(files, step.path) }))
    .filter(({ before, after }) => !sameState(before, after));
}

/** The journal with what has happened since written into it: new files, and services to reload. */
export function withChanges(files: Files, journal: Journal, changes: readonly FileStep[]): Journal {
  const services = [...journal.services, ...servicesFor(files, changes)];
  const created = changes.filter((step) => !step.before).map((step) => step.path);
  return {
    ...journal,
    services: [...new Map(services.map((step) => [`${step.kind} ${step.name}`, step])).values()],
    createdFiles: [...new Set([...journal.createdFiles, ...created])],
  };
}

/** Before undoing a whole folder: finds what there is to undo, and keeps a copy for its author. */
export function catchUp(world: World, written: Journal): { journal: Journal; paths: string[] } {
  const { files } = world;
  const changes = changesSince(files, written);
  const edits = changes
    .filter(({ after }) => !written.own?.includes(md5Hex(after?.content ?? "")))
    .map((step) => ({ ...step, after: step.before }));
  tolerate(world.log, "set edits aside", () => setEditsAside(world, edits));
  // The other program may have staged a change and reloaded its service by itself.
  const staged = [...readStaged(files).keys()].map((name) => ({ kind: "reload", name }) as const);
  const services = [...written.services, ...staged.filter((step) => !isHarmless([step]))];
  const journal = withChanges(files, { ...written, services }, changes);
  return { journal, paths: changes.map(({ path }) => path) };
}
