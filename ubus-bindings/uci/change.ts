import { isOptionName, isSectionName } from "./names.ts";
import { quote } from "./print.ts";
import { Scanner } from "./scanner.ts";
import { UciSyntaxError } from "./syntax-error.ts";

/** The character that begins each kind of line in a staging file. */
const MARKS = {
  add: "+",
  delete: "-",
  rename: "@",
  reorder: "^",
  "add-list": "|",
  "del-list": "~",
  set: "",
} as const;

/** One staged change, named after the `uci` command that makes it. */
export interface UciChange {
  kind: keyof typeof MARKS;
  section: string;
  /** Absent when the change is to the section itself. */
  option?: string;
  /**
   * The value, list item, section type, new name or position. For `delete`, the index of one list
   * item, or empty to delete the whole.
   */
  value: string;
}

const KINDS = new Map(
  Object.entries(MARKS).map(([kind, mark]): [string, UciChange["kind"]] => [
    mark,
    kind as UciChange["kind"],
  ]),
);

/** Reads `/tmp/.uci/<name>`. Like libuci, it skips faulty lines and those of other packages. */
export function parseDelta(name: string, text: string): UciChange[] {
  const scanner = new Scanner(text);
  const changes: UciChange[] = [];
  while (scanner.nextLine() !== undefined) {
    try {
      const word = scanner.word();
      const change = scanner.atLineEnd() ? parseChange(name, word) : undefined;
      if (change !== undefined) changes.push(change);
    } catch (error) {
      if (!(error instanceof UciSyntaxError)) throw error;
    }
  }
  return changes;
}

/** The staging file that holds these changes, as `parseDelta` gave them. */
export function writeDelta(name: string, changes: readonly UciChange[]): string {
  const lines = changes.map((change) => {
    const value = change.kind === "delete" && change.value === "" ? "" : `=${quote(change.value)}`;
    return `${MARKS[change.kind]}${pathOf(name, change)}${value}\n`;
  });
  return lines.join("");
}

/** What `uci changes <name>` prints. Values are not masked. */
export function formatChanges(name: string, changes: readonly UciChange[]): string {
  const lines = changes.map((change) => {
    const path = pathOf(name, change);
    if (change.kind === "delete") return `-${path}\n`;
    if (change.kind === "add-list") return `${path}+=${quote(change.value)}\n`;
    return `${path}${change.kind === "del-list" ? "-=" : "="}${quote(change.value)}\n`;
  });
  return lines.join("");
}

function pathOf(name: string, { section, option }: UciChange): string {
  return option === undefined ? `${name}.${section}` : `${name}.${section}.${option}`;
}

/** Reads `[mark]package.section[.option][=value]`. */
function parseChange(name: string, word: string): UciChange | undefined {
  const kind = KINDS.get(word.charAt(0)) ?? "set";
  const equals = word.indexOf("=");
  if (equals < 0 && kind !== "delete") return undefined;
  const path = word.slice(MARKS[kind].length, equals < 0 ? word.length : equals);
  const value = equals < 0 ? "" : word.slice(equals + 1);
  const [pkg, section = "", option, surplus] = path.split(".", 4);
  if (pkg !== name || surplus !== undefined) return undefined;
  const change = option === undefined ? { kind, section, value } : { kind, section, option, value };
  return isLegal(change) ? change : undefined;
}

function isLegal({ kind, section, option, value }: UciChange): boolean {
  if (!isSectionName(section) || (option !== undefined && !isOptionName(option))) return false;
  // Control characters may stand in a configuration file, but not in a staged value.
  if (/[^\t\n\r -\uffff]/.test(value)) return false;
  if (kind === "rename") return isSectionName(value);
  if (kind === "reorder") return option === undefined;
  return option !== undefined || (kind !== "add-list" && kind !== "del-list");
}
