/** Changes that someone staged with `uci set` and has not committed. They mask the files. */
import { parseDelta, type UciChange, writeDelta } from "../../ubus-bindings/uci/change.ts";
import type { UciSection } from "../../ubus-bindings/uci/model.ts";
import { parseUci } from "../../ubus-bindings/uci/parse.ts";
import { packagePath } from "../router/packages.ts";
import { RUN_FOLDER } from "../store/paths.ts";
import { makeFolders, PRIVATE_FILE } from "../store/replace.ts";
import type { World } from "../world/world.ts";

export const STAGING_FOLDER = "/tmp/.uci";
const ASIDE_FOLDER = `${RUN_FOLDER}/set-aside`;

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

/** Call once the package's file has been replaced. Other staged changes stay staged. */
export function setConflictsAside({ files, log }: World, name: string, oldText?: string): void {
  const path = `${STAGING_FOLDER}/${name}`;
  const changes = parseDelta(name, files.read(path) ?? "");
  if (changes.length === 0) return;
  const conflicts = new Set(conflicting(changes, oldText, files.read(packagePath(name))));
  if (conflicts.size === 0) return;

  const aside = `${ASIDE_FOLDER}/${name}`;
  makeFolders(files, ASIDE_FOLDER, 0o700);
  files.write(aside, (files.read(aside) ?? "") + writeDelta(name, [...conflicts]), PRIVATE_FILE);
  const kept = changes.filter((change) => !conflicts.has(change));
  files.write(path, writeDelta(name, kept), files.stat(path) ?? PRIVATE_FILE);
  log(
    "warning",
    `${conflicts.size} staged uci change(s) to ${name} conflict: set aside in ${aside}`,
  );
}
