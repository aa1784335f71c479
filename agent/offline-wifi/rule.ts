/** DynaPoint's settings, and the probe that they describe. */
import type { FromSchema } from "json-schema-to-ts";
import { type Problem, Refusal } from "../problems/problem.ts";
import type { Session } from "../session.ts";
import { readOptions, withDefaults } from "../settings/read.ts";
import type { dynapointSchema } from "../settings/schemas.ts";
import { findSection } from "../settings/section.ts";
import { DYNAPOINT } from "../settings/settings.ts";
import type { Files } from "../world/files.ts";
import { unless } from "../world/wait.ts";
import { OPTIONS } from "./options.generated.js";
import { markedInterfaces, needsInternet } from "./switches.ts";

export type Rule = FromSchema<typeof dynapointSchema>;

const DYNAPOINT_ITSELF = "/usr/sbin/dynapoint.lua";
/** A server that does not know HEAD has answered all the same. */
const NO_HEAD = [405, 501];

/** Undefined when there is nothing to switch. Adds to `problems`, and refuses a damaged file. */
export function readRule(files: Files, problems: Problem[]): Rule | undefined {
  const { path } = DYNAPOINT;
  if (!files.stat(path) || files.stat(DYNAPOINT_ITSELF)) return undefined;
  const { options, problem, damaged } = findSection(DYNAPOINT, () => files.read(path));
  if (problem && damaged) throw new Refusal(problem.code, problem.message);
  const marked = markedInterfaces(files);
  if (marked.length === 0) return undefined;

  const complain = (message: string): unknown => problems.push({ code: "bad-settings", message });
  const { values, faults } = readOptions(OPTIONS.dynapoint, options);
  if (problem) problems.push(problem);
  else if (!values.hosts && !faults.has("hosts")) faults.set("hosts", " is missing.");
  for (const [name, fault] of faults) complain(`${path}: option ${name}${fault}`);
  for (const section of marked) {
    if (needsInternet(section) !== undefined) continue;
    complain(
      `/etc/config/wireless: ${section.name}: option dynapoint_rule must be internet or !internet.`,
    );
  }
  return values.hosts ? withDefaults<Rule>(OPTIONS.dynapoint, values) : undefined;
}

/** One round: asks the hosts in order until one answers. */
export async function reachesInternet({ world, stop }: Session, rule: Rule): Promise<boolean> {
  const timeout = rule.timeout * 1000;
  for (const url of rule.hosts) {
    const request = world.http.request({
      url,
      head: true,
      device: rule.use_curl ? rule.curl_interface : undefined,
      trust: { verify: true },
      connectTimeout: timeout,
      timeout,
      // No body comes, but libcurl may hold its announced length against the limit.
      maxBytes: Infinity,
      fresh: true,
    });
    const result = await unless(stop, request);
    if (result.kind !== "reply") continue;
    if (rule.use_curl || result.status < 400 || NO_HEAD.includes(result.status)) return true;
  }
  return false;
}
