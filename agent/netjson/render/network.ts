/** Routes, policy rules and switches. */
import { legalName } from "../../plan/natural-name.ts";
import { NETMASKS, networkOf, parsePrefix } from "../prefix.ts";
import { ROUTE } from "../tables/network.ts";
import { children, fieldsOf, type Item, refuse, textOf, toOptions } from "./fields.ts";
import type { Output } from "./output.ts";
import { checkedName, givenName, section, shown } from "./section.ts";

function typeFor(type: string, address: string): string {
  return address.includes(":") ? `${type}6` : type;
}

export function renderRoutes(document: Item, output: Output): void {
  const routes = children(document, "routes").map((route, index) => {
    const destination = textOf(route.value.destination);
    const fields = toOptions(fieldsOf(route.value, "name", "destination"), ROUTE);
    const prefix = parsePrefix(destination);
    if (prefix?.family === "ipv4") {
      fields.set("target", prefix.address).set("netmask", NETMASKS[prefix.length]);
    } else if (prefix || destination.includes("{{")) {
      fields.set("target", prefix ? networkOf(prefix) : destination);
    } else {
      refuse(`${route.path}/destination`, `${shown(destination)} is not a network like 10.0.0.0/8`);
    }
    const name = givenName(route, "name") ?? `route${index + 1}`;
    return section(route, typeFor("route", destination), name, fields);
  });
  output.add("network", routes);
}

export function renderRules(document: Item, output: Output): void {
  const rules = children(document, "ip_rules").map((rule, index) => {
    const type = typeFor("rule", textOf(rule.value.dest ?? rule.value.src));
    const name = givenName(rule, "name") ?? `rule${index + 1}`;
    return section(rule, type, name, fieldsOf(rule.value, "name"));
  });
  output.add("network", rules);
}

export function renderSwitches(document: Item, output: Output): void {
  const sections = children(document, "switch").flatMap((item) => {
    const stem = legalName(textOf(item.value.name));
    const name = givenName(item, "id") ?? checkedName(stem, `${item.path}/name`);
    const vlans = children(item, "vlan").map((vlan, index) => {
      const fields = fieldsOf({ vid: vlan.value.vlan, ...vlan.value }, "id");
      return section(
        vlan,
        "switch_vlan",
        givenName(vlan, "id") ?? `${stem}_vlan${index + 1}`,
        fields,
      );
    });
    return [section(item, "switch", name, fieldsOf(item.value, "id", "vlan")), ...vlans];
  });
  output.add("network", sections);
}
