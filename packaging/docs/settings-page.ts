import type { SchemaObject } from "ajv";
import {
  dynapointSchema,
  SCHEMAS,
  timersSchema,
  topologySchema,
} from "../../agent/settings/schemas.ts";
import { DYNAPOINT, HOMES, type Home, type Settings } from "../../agent/settings/settings.ts";

export const SETTINGS_PAGE = new URL("../../docs/settings.md", import.meta.url);

const INTRODUCTION = `<!-- Written from agent/settings/schemas.ts by \`npm run docs:settings\`. Do not edit. -->

# Settings

belay reads four UCI files. The first two are those of openwisp-config and openwisp-monitoring, with the same options and defaults. Any file may be absent.

\`\`\`sh
uci set openwisp.http.interval=60
uci commit openwisp
\`\`\`

## Values

| Kind | Written as |
|---|---|
| Time | Seconds, fractions allowed, or with a unit: \`90\`, \`0.5\`, \`30s\`, \`5m\`, \`2h\`, \`1d\` |
| 0 or 1 | Also \`off\`/\`on\`, \`no\`/\`yes\`, \`false\`/\`true\`, \`disabled\`/\`enabled\` |
| List of words | One option with spaces or commas between the words, or a UCI \`list\` |
| URL | \`https://openwisp.example.com\`, with any port or sub-path. A trailing slash, \`/controller\` or \`/admin/…\` is dropped. Without \`https://\` or \`http://\` it is refused, and the message offers the corrected URL |

An empty option counts as unset, and unknown options are ignored.

## Bad settings

A bad value is reported with its file, its option and what is allowed, and the default is used. So a mistyped \`verify_ssl\` leaves verification on.

A file that \`uci\` cannot parse is reported with its line. Save these files as UTF-8 without a byte-order mark. While a file is unreadable, or \`url\`, \`uuid\` or \`key\` is bad, belay does not register, because the router may already have an identity.
`;

const TIMERS_RULES =
  "The section is `config mesh_timers 'timers'`, and needs `protocol`. With any bad value it is reported and counts as absent.";

/** The text of docs/settings.md. */
export function settingsPage(): string {
  const parts = Object.keys(SCHEMAS) as (keyof Settings)[];
  return [
    INTRODUCTION,
    ...parts.map(describePart),
    describeTopology(),
    describe("### Mesh timers", TIMERS_RULES, timersSchema),
    describeHome(DYNAPOINT, dynapointSchema),
  ].join("\n");
}

function describePart(part: keyof Settings): string {
  return describeHome(HOMES[part], SCHEMAS[part]);
}

function describeHome({ path, type, name }: Home, schema: SchemaObject): string {
  return describe(`## ${path}`, `The section is \`config ${type} '${name}'\`.`, schema);
}

function describeTopology(): string {
  const rules =
    "Add a `config topology` section, named or not, for each. It needs `id`, `key` and `type`, and takes at most one of `command`, `file` and `url`. A section with a bad value other than `interval` is reported and skipped.";
  return describe("### Topologies", rules, topologySchema);
}

function describe(heading: string, rules: string, schema: SchemaObject): string {
  const rows = Object.entries<SchemaObject>(schema.properties).map(
    ([name, option]) =>
      `| \`${name}\` | ${describeDefault(option)} | ${option.title} | ${option.description} |`,
  );
  return [
    heading,
    "",
    `${schema.description} ${rules}`,
    "",
    "| Option | Default | Allowed | Meaning |",
    "|---|---|---|---|",
    ...rows,
    "",
  ].join("\n");
}

function describeDefault({ default: value, $comment }: SchemaObject): string {
  const written = typeof value === "boolean" ? String(Number(value)) : [value].flat().join(" ");
  return $comment ?? (written === "" ? "none" : `\`${written}\``);
}
