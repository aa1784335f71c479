import type { UciPackage } from "../../ubus-bindings/uci/model.ts";
import { quote } from "../../ubus-bindings/uci/print.ts";
import type { UciCache } from "../plan/uci-cache.ts";
import { listPackages, packagePath, readPackage } from "../router/packages.ts";
import { nameOf, parentOf } from "../store/paths.ts";
import { makeFolders } from "../store/replace.ts";
import { md5Hex } from "../text/md5.ts";
import type { Files } from "../world/files.ts";

const BASELINE = "/var/run/config.md5";
const CHECK_FOLDER = "/var/run/config.check";

/** What `uci show` prints. */
export function showUci({ name, sections }: UciPackage): string {
  const seen = new Map<string, number>();
  const lines: string[] = [];
  for (const section of sections) {
    const index = seen.get(section.type) ?? 0;
    seen.set(section.type, index + 1);
    const path = `${name}.${section.anonymous ? `@${section.type}[${index}]` : section.name}`;
    lines.push(`${path}=${section.type}\n`);
    section.options.forEach((value, option) => {
      if (value.length === 0) return;
      const shown = typeof value === "string" ? quote(value) : value.map(quote).join(" ");
      lines.push(`${path}.${option}=${shown}\n`);
    });
  }
  return lines.join("");
}

function lineFor(uci: UciPackage): string {
  return `${md5Hex(showUci(uci))}  ${CHECK_FOLDER}/${uci.name}`;
}

/** The packages that are new, changed or gone since the baseline. Without one, this starts it. */
export function changedSinceBaseline(files: Files): string[] {
  const text = files.read(BASELINE);
  const lines = new Set(text?.match(/.+/g));
  const names = new Set([...listPackages(files), ...[...lines].map(nameOf)]);
  const changed = [...names].filter((name) => {
    const uci = readPackage(files, name);
    return !uci || !lines.has(lineFor(uci));
  });
  if (text !== undefined) return changed;
  makeFolders(files, files.resolve(parentOf(BASELINE)));
  files.write(BASELINE, "", { mode: 0o644 });
  updateBaseline(files, changed);
  return [];
}

/**
 * Tells `reload_config` that these packages are loaded as they now stand. With its old hashes it
 * would reload them once more for nothing, and would miss an edit that undoes belay's change.
 */
export function updateBaseline(files: Files, names: readonly string[], parsed?: UciCache): void {
  const text = files.read(BASELINE);
  if (text === undefined || names.length === 0) return;
  const others = text
    .split("\n")
    .filter((line) => line !== "" && !names.some((name) => line.endsWith(`/${name}`)));
  const fresh = names.flatMap((name) => {
    const live = files.read(packagePath(name));
    const uci = (live && parsed?.recall(name, live)) || readPackage({ read: () => live }, name);
    return uci ? [lineFor(uci)] : [];
  });
  files.write(BASELINE, [...others, ...fresh, ""].join("\n"), { mode: 0o644 });
}
