/**
 * The staged changes that switch marked Wi-Fi interfaces. netifd reads them like anyone's; a note
 * tells belay that they are its own, because libuci drops a mark when it rewrites a staging file.
 * Whoever writes them holds the transaction lock.
 */
import { encodeText } from "../../ubus-bindings/text.ts";
import { type UciChange, writeDelta } from "../../ubus-bindings/uci/change.ts";
import type { UciSection } from "../../ubus-bindings/uci/model.ts";
import { tolerate } from "../problems/explain.ts";
import { readHostname } from "../router/hostname.ts";
import { readPackage, STAGING_FOLDER } from "../router/packages.ts";
import { makeFolders, PRIVATE_FILE } from "../store/replace.ts";
import { readNote, writeNote } from "../store/run-folder.ts";
import type { Files } from "../world/files.ts";
import type { World } from "../world/world.ts";
import type { Verdict } from "./verdict.ts";

const STAGING = `${STAGING_FOLDER}/wireless`;
const SSID_BYTES = 32;

export interface WifiNote extends Verdict {
  /** `add_hostname_to_ssid`. */
  readonly named?: boolean;
  /** belay's own, in the staging file. */
  readonly lines?: readonly string[];
  /** netifd has yet to read them. */
  readonly stale?: boolean;
}

/** A package's staging file: the switches, and what people have staged. */
export function splitStaged(
  files: Pick<Files, "read">,
  name: string,
  text = files.read(`${STAGING_FOLDER}/${name}`) ?? "",
): [own: string, theirs: string] {
  let own = "";
  let rest = `\n${text}`;
  for (const line of (name === "wireless" && readNote<WifiNote>(files, "wifi")?.lines) || []) {
    if (rest.includes(`\n${line}`)) own += line;
    rest = rest.replace(`\n${line}`, "\n");
  }
  return [own, rest.slice(1)];
}

export function markedInterfaces(files: Pick<Files, "read">): UciSection[] {
  return (readPackage(files, "wireless")?.sections ?? []).filter(
    ({ type, options }) => type === "wifi-iface" && options.has("dynapoint_rule"),
  );
}

/** Whether the interface is for the time online. Undefined when its rule is unknown. */
export function needsInternet({ options }: UciSection): boolean | undefined {
  const rule = options.get("dynapoint_rule");
  return rule === "internet" || (rule === "!internet" ? false : undefined);
}

/** Only what differs from the committed section. */
function switchesFor(section: UciSection, online: boolean, hostname: string): UciChange[] {
  const needs = needsInternet(section);
  if (needs === undefined) return [];
  const changes: UciChange[] = [];
  const set = (option: string, value: string, current: unknown): void => {
    if (value !== current) changes.push({ kind: "set", section: section.name, option, value });
  };
  set("disabled", needs === online ? "0" : "1", section.options.get("disabled") ?? "0");
  const ssid = section.options.get("ssid");
  const suffix = `_${hostname.replace(/[^ -~]/g, "")}`;
  if (hostname && !online && !needs && typeof ssid === "string" && !ssid.endsWith(suffix)) {
    set("ssid", ssid + suffix.slice(0, Math.max(0, SSID_BYTES - encodeText(ssid).length)), ssid);
  }
  return changes;
}

function stage(files: Files, note: WifiNote, lines: readonly string[]): void {
  const { lines: former = [] } = note;
  const [own, theirs] = splitStaged(files, "wireless");
  const text = lines.join("");
  if (text === own && text === former.join("")) return;
  // Wherever this process dies, the note names every line of its own that the file may hold.
  writeNote(files, "wifi", { ...note, stale: true, lines: [...new Set([...former, ...lines])] });
  makeFolders(files, STAGING_FOLDER, 0o700);
  // A person's changes come last, and so win.
  files.write(STAGING, text + theirs, files.stat(STAGING) ?? PRIVATE_FILE);
  writeNote(files, "wifi", { ...note, stale: true, lines });
}

/** Brings the switches in line with the verdict and the committed `wireless`. Reloads nothing. */
export function restage(files: Files): void {
  const note = readNote<WifiNote>(files, "wifi");
  if (!note) return;
  const { online, named } = note;
  const hostname = named ? readHostname((path) => files.read(path)) : "";
  const changes =
    online === undefined
      ? []
      : markedInterfaces(files).flatMap((section) => switchesFor(section, online, hostname));
  stage(
    files,
    note,
    changes.map((change) => writeDelta("wireless", [change])),
  );
}

/** For the time that a program runs which may call `uci commit`. The radios stay as they are. */
export async function withoutSwitches<Result>(
  { files, log }: World,
  work: () => Promise<Result>,
): Promise<Result> {
  tolerate(log, "switch the Wi-Fi", () => {
    const note = readNote<WifiNote>(files, "wifi");
    if (note) stage(files, note, []);
  });
  try {
    return await work();
  } finally {
    tolerate(log, "switch the Wi-Fi", () => restage(files));
  }
}
