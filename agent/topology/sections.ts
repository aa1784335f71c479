/** The `config topology` sections of /etc/config/belay. */
import type { FromSchema } from "json-schema-to-ts";
import type { UciSection } from "../../ubus-bindings/uci/model.ts";
import { parseUci } from "../../ubus-bindings/uci/parse.ts";
import type { Problem } from "../problems/problem.ts";
import { readOption, textOf } from "../settings/option.ts";
import type { topologySchema } from "../settings/schemas.ts";
import { HOMES } from "../settings/settings.ts";
import { OPTIONS } from "./options.generated.js";
import type { Origin } from "./origins.ts";
import { type TopologyType, typeNamed } from "./types.ts";

type Values = Omit<FromSchema<typeof topologySchema>, "type"> & { type: TopologyType };
type Complain = (fault: string) => void;

const REQUIRED: readonly string[] = [
  "id",
  "key",
  "type",
] satisfies (typeof topologySchema)["required"];

export interface Topology {
  /** As `uci` addresses the section. */
  readonly name: string;
  /** With dashes and in lower case, as the server's URL needs it. */
  readonly id: string;
  readonly key: string;
  /** Seconds. */
  readonly interval: number;
  readonly type: TopologyType;
  readonly origins: readonly Origin[];
}

/** A bad section gives problems and is left out. Throws only when `uci` could not read the text. */
export function readSections(text: string): { topologies: Topology[]; problems: Problem[] } {
  const problems: Problem[] = [];
  const topologies = parseUci("belay", text)
    .sections.filter(({ type }) => type === "topology")
    .flatMap((section, index) => {
      const name = section.anonymous ? `@topology[${index}]` : section.name;
      const complain = (fault: string): void => {
        const message = `${HOMES.belay.path}: topology ${name}: ${fault}`;
        problems.push({ code: "bad-settings", message });
      };
      return readSection(name, section, complain) ?? [];
    });
  return { topologies, problems };
}

/** No complaint quotes a value: the key may have been pasted into any option. */
function readValues({ options }: UciSection, complain: Complain): Values | undefined {
  const values: Record<string, unknown> = {};
  let isUsable = true;
  for (const [option, [rule, fallback]] of Object.entries(OPTIONS.topology)) {
    const text = textOf(options.get(option));
    values[option] = fallback;
    if (text === "" && !REQUIRED.includes(option)) continue;
    const value = option === "type" ? typeNamed(text) : readOption(rule, text);
    if (value !== undefined) {
      values[option] = value;
      continue;
    }
    complain(`option ${option} is ${text ? "not valid" : "missing"}; it must be ${rule.allowed}.`);
    isUsable &&= fallback !== undefined;
  }
  return isUsable ? (values as Values) : undefined;
}

function readSection(name: string, section: UciSection, complain: Complain): Topology | undefined {
  const values = readValues(section, complain);
  if (!values) return undefined;
  const { id, key, interval, type, command, file, url } = values;
  const named = [command, file, url].filter(Boolean).length;
  const origins = named > 0 ? [{ command, file, url }] : type.origins;
  if (named > 1 || origins.length === 0) {
    complain("it needs exactly one of the options command, file and url.");
    return undefined;
  }
  const dashed = id.toLowerCase().replace(/^(.{8})-?(.{4})-?(.{4})-?(.{4})-?/, "$1-$2-$3-$4-");
  return { name, id: dashed, key, interval, type, origins };
}
