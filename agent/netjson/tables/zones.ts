import { ZONE_RULES } from "./zone-rules.ts";

let rules: Map<string, string> | undefined;

/** The POSIX TZ rule of each zone, such as `Europe/Rome` or `America/New York`. */
export function zoneRules(): ReadonlyMap<string, string> {
  if (rules) return rules;
  rules = new Map();
  for (const line of ZONE_RULES.trim().split("\n")) {
    const space = line.indexOf(" ");
    const rule = line.slice(0, space);
    let region = "";
    for (const zone of line.slice(space + 1).split(",")) {
      const place = zone.lastIndexOf("/") + 1;
      if (place > 0) region = zone.slice(0, place);
      rules.set(region + zone.slice(place), rule);
    }
  }
  return rules;
}
