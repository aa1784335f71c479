/** The settings as the page edits them: which are offered, what is allowed, and saving by rpcd. */
import { readOption, textOf } from "../../../agent/settings/option.ts";
import { OPTIONS, type Rule } from "../../../agent/settings/options.generated.js";
import { SCHEMAS } from "../../../agent/settings/schemas.ts";
import { HOMES, type Settings } from "../../../agent/settings/settings.ts";
import type { UciValue } from "../../../ubus-bindings/uci/model.ts";
import { call } from "./ubus.ts";

export type Part = keyof Settings;

/** Text by option name. An empty one is unset. */
export type Texts = Readonly<Record<string, string>>;

export interface Setting {
  readonly name: string;
  readonly description: string;
  /** What holds while it is unset. */
  readonly fallback: string;
  readonly rule: Rule;
}

/** The identity, which only joining may change, and what is kept for compatibility or procd. */
const NOT_OFFERED = /^(?:url|uuid|key|shared_secret|max_retries|respawn_.*)$/;

export function settingsOf(part: Part): Setting[] {
  const described: Readonly<Record<string, { description: string; $comment?: string }>> =
    SCHEMAS[part].properties;
  return Object.entries(OPTIONS[part])
    .filter(([name]) => !NOT_OFFERED.test(name))
    .map(([name, [rule, value]]) => {
      const { description = "", $comment } = described[name] ?? {};
      const written =
        typeof value === "boolean" ? (value ? "on" : "off") : [value].flat().join(" ");
      const unlinked = description.replace(/\[([^\]]+)\]\(\S+\)/g, "$1");
      return {
        name,
        description: unlinked,
        rule,
        fallback: $comment?.replaceAll("`", "") ?? written,
      };
    });
}

/** By the daemon's own rules. */
export function faultOf({ rule }: Setting, text: string): string | undefined {
  const isAllowed = text.trim() === "" || readOption(rule, text.trim()) !== undefined;
  return isAllowed ? undefined : `It must be ${rule.allowed}.`;
}

function address(part: Part): { config: string; section: string } {
  const { path, name } = HOMES[part];
  return { config: path.replace(/.*\//, ""), section: name };
}

/** Undefined when the file has no such section. */
export async function readPart(part: Part): Promise<Texts | undefined> {
  const { config, section } = address(part);
  type Reply = { values?: Record<string, Record<string, UciValue>> };
  const options = (await call<Reply>("uci", "get", { config })).values?.[section];
  return (
    options && Object.fromEntries(settingsOf(part).map(({ name }) => [name, textOf(options[name])]))
  );
}

/** Writes only these options. rpcd's commit has procd tell the daemon. */
export async function savePart(part: Part, edits: Texts): Promise<void> {
  const { config, section } = address(part);
  const former = await readPart(part);
  const texts = Object.entries(edits).map(([name, text]) => [name, text.trim()] as const);
  const values = Object.fromEntries(texts.filter(([, text]) => text));
  const options = texts.filter(([name, text]) => !text && former?.[name]).map(([name]) => name);
  if (!former) await call("uci", "add", { config, type: HOMES[part].type, name: section });
  if (Object.keys(values).length > 0) await call("uci", "set", { config, section, values });
  if (options.length > 0) await call("uci", "delete", { config, section, options });
  await call("uci", "commit", { config });
}
