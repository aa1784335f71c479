/** Changes that someone staged with `uci set` and has not committed. They mask the files. */
import { parseDelta, type UciChange, writeDelta } from "../../ubus-bindings/uci/change.ts";
import type { UciSection } from "../../ubus-bindings/uci/model.ts";
import { isPackageName } from "../../ubus-bindings/uci/names.ts";
import { parseUci } from "../../ubus-bindings/uci/parse.ts";
import { splitStaged } from "../offline-wifi/switches.ts";
import type { FileStep, ServiceStep } from "../plan/step.ts";
import { packagePath, STAGING_FOLDER } from "../router/packages.ts";
import { nameOf } from "../store/paths.ts";
import { PRIVATE_FILE } from "../store/replace.ts";
import type { Files } from "../world/files.ts";
import type { World } from "../world/world.ts";
import { appendAside } from "./set-aside.ts";
import { isHarmless } from "./terms.ts";

/** What people have staged, by package. */
export function readStaged(files: Pick<Files, "list" | "read">): Map<string, string> {
  const names = files.list(STAGING_FOLDER).filter(isPackageName);
  const texts = names.map((name) => [name, splitStaged(files, name)[1]] as const);
  return new Map(texts.filter(([, text]) => text !== ""));
}

function sectionsOf(text: string | undefined): Map<string, UciSection> {
  const { sections } = parseUci("staged", text ?? "", { lenient: true });
  return new Map(sections.map((section) => [section.name, section]));
}

/** The staged changes that would hide, or be misplaced by, a package going from old to new. */
export function conflicting(
  changes: readonly UciChange[],
  oldText: string | undefined,
  newText: string | undefined,
): UciChange[] {
  const [before, after] = [sectionsOf(oldText), sectionsOf(newText)];
  const meaning = (section: UciSection | undefined, option: string | undefined): string => {
    const held =
      option === undefined ? [...(section?.options ?? [])] : section?.options.get(option);
    return JSON.stringify([section?.type, held]);
  };
  return changes.filter(
    ({ section, option }) =>
      meaning(before.get(section), option) !== meaning(after.get(section), option),
  );
}

/** Says whether `pick` chose any. The others stay staged. */
function setAside(
  { files, log }: World,
  name: string,
  why: string,
  pick: (changes: UciChange[]) => UciChange[],
): boolean {
  const path = `${STAGING_FOLDER}/${name}`;
  const [own, theirs] = splitStaged(files, name);
  const changes = parseDelta(name, theirs);
  const picked = new Set(changes.length > 0 ? pick(changes) : []);
  if (picked.size === 0) return false;
  const aside = appendAside(files, name, writeDelta(name, [...picked]));
  const kept = changes.filter((change) => !picked.has(change));
  files.write(path, own + writeDelta(name, kept), files.stat(path) ?? PRIVATE_FILE);
  log("warning", `${picked.size} staged uci change(s) to ${name} ${why}: set aside in ${aside}`);
  return true;
}

/** Empties the staging files of packages that have been committed, as `uci commit` does. */
export function clearStaged(files: Files, steps: readonly FileStep[]): void {
  for (const { path } of steps) {
    const staging = `${STAGING_FOLDER}/${nameOf(path)}`;
    const stat = files.stat(staging);
    if (stat) files.write(staging, "", stat);
  }
}

/** Call once the package's file has been replaced. */
export function setConflictsAside(world: World, name: string, oldText?: string): void {
  setAside(world, name, "conflict", (changes) =>
    conflicting(changes, oldText, world.files.read(packagePath(name))),
  );
}

/**
 * For a rollback. A service that reloads reads staged changes too, so one of those may be what cut
 * the router off, and would do so again. Says whether there were any.
 */
export function setRiskyChangesAside(world: World, services: readonly ServiceStep[]): boolean {
  const names = new Set(services.filter((step) => !isHarmless([step])).map(({ name }) => name));
  // netifd reads both, whichever it was reloaded for.
  if (names.has("network") || names.has("wireless")) names.add("network").add("wireless");
  return [...names]
    .map((name) => setAside(world, name, "may have cut the router off", (changes) => changes))
    .includes(true);
}
