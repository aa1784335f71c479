// Staged changes: what `uci set` and its kin leave in /tmp/.uci/<name> until `uci commit`.

import { addItem, addOption } from "./builder.ts";
import { parseDelta, type UciChange, writeDelta } from "./change.ts";
import type { UciPackage, UciValue } from "./model.ts";
import { parseUci } from "./parse.ts";
import { type PrintableSection, printSections } from "./print.ts";
import { replayDelta } from "./replay.ts";

export { formatChanges, parseDelta, type UciChange, writeDelta } from "./change.ts";

/** The texts of `/etc/config/<name>` and `/tmp/.uci/<name>`. */
export interface UciFiles {
  config: string;
  delta: string;
}

/**
 * The package with the changes in it; `pkg` is untouched. An option renamed onto another is merged
 * with it as the committed file would read back. A section renamed onto another stays beside it,
 * which `writeUci` refuses.
 */
export function applyDelta(pkg: UciPackage, changes: readonly UciChange[]): UciPackage {
  const sections = replayDelta(pkg, changes).sections.map((section) => ({
    ...section,
    options: mergeOptions(section),
  }));
  return { name: pkg.name, sections };
}

/**
 * Both files as `uci commit <name>` leaves them: untouched unless it accepts a change. Throws
 * `UciSyntaxError` if `config` is faulty. Like libuci, it can turn a rename onto an existing
 * section into a file that no longer parses, so parse the result before storing it.
 */
export function commitDelta(name: string, files: UciFiles): UciFiles {
  const pkg = parseUci(name, files.config);
  const first = replayDelta(pkg, parseDelta(name, files.delta));
  // libuci stages each implied deletion anew as it loads, so a commit repeats it at the very end.
  const delta = files.delta + writeDelta(name, first.implied);
  const last = first.implied.length === 0 ? first : replayDelta(pkg, parseDelta(name, delta));
  if (last.accepted === 0) return { config: files.config, delta };
  return { config: printSections(last.sections), delta: "" };
}

function mergeOptions(section: PrintableSection): Map<string, UciValue> {
  const options = new Map<string, UciValue>();
  for (const [name, value] of section.options) {
    if (typeof value === "string") addOption(options, name, value);
    else if (options.has(name)) for (const item of value) addItem(options, name, item);
    else options.set(name, [...value]);
  }
  return options;
}
