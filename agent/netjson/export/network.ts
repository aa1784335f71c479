/** Routes, policy rules and switches. */

import { parsePrefix } from "../prefix.ts";
import { fieldsOf, take, textOf } from "../render/fields.ts";
import { ROUTE, RULE, SWITCH, SWITCH_VLAN } from "../tables/network.ts";
import { type Draft, keepName, objectOf, toFields } from "./draft.ts";
import { groupBy } from "./group.ts";

export function exportRouting(draft: Draft): void {
  draft.open("network", "route6?").forEach((route, index) => {
    const fields = fieldsOf({ next: "", cost: 0, ...objectOf(toFields(route.options, ROUTE)) });
    const written = [take(fields, "target"), take(fields, "netmask")].filter(Boolean).join("/");
    const prefix = parsePrefix(written);
    fields.set("destination", prefix && `${prefix.address}/${prefix.length}`);
    draft.offer("routes", keepName(fields, "name", route, `route${index + 1}`), route);
  });
  draft.open("network", "rule6?").forEach((rule, index) => {
    const fields = toFields(rule.options, RULE);
    draft.offer("ip_rules", keepName(fields, "name", rule, `rule${index + 1}`), rule);
  });
}

export function exportSwitches(draft: Draft): void {
  const all = draft.open("network", "switch_vlan");
  const bySwitch = groupBy(all, ({ options }) => options.get("device"));
  for (const entry of draft.open("network", "switch")) {
    const name = textOf(entry.options.get("name"));
    const own = take(bySwitch, name) ?? [];
    const vlans = own.map((vlan, index) => {
      const fields = toFields(vlan.options, SWITCH_VLAN);
      // Rendering repeats `vlan` as `vid`, unless that is null.
      const vid = fields.get("vid") ?? null;
      fields.set("vid", vid === fields.get("vlan") ? undefined : vid);
      return objectOf(keepName(fields, "id", vlan, `${name}_vlan${index + 1}`));
    });
    const fields = toFields(entry.options, SWITCH).set("vlan", vlans);
    draft.offer("switch", keepName(fields, "id", entry, name), entry, ...own);
  }
}
