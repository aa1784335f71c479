import { legalName } from "../../plan/natural-name.ts";
import { DEFAULT_HOSTNAME, GENERAL } from "../tables/system.ts";
import { zoneRules } from "../tables/zones.ts";
import { child, children, fieldsOf, type Item, textOf, toOptions } from "./fields.ts";
import type { Output } from "./output.ts";
import { givenName, section } from "./section.ts";

export function renderGeneral(document: Item, output: Output): void {
  const general = child(document, "general");
  if (!general) return;
  const { ula_prefix, timezone } = general.value;
  const hasPrefix = ula_prefix !== undefined;
  const fields = fieldsOf(general.value, ...(hasPrefix ? ["ula_prefix", "globals_id"] : []));
  if (fields.size > 0) {
    toOptions(fields, GENERAL).delete("id");
    if (!fields.has("hostname")) fields.set("hostname", DEFAULT_HOSTNAME);
    if (timezone) fields.set("timezone", zoneRules().get(textOf(timezone)) ?? timezone);
    const name = givenName(general, "id") ?? "system";
    output.add("system", [section(general, "system", name, fields)]);
  }
  if (!hasPrefix) return;
  const name = givenName(general, "globals_id") ?? "globals";
  output.add("network", [section(general, "globals", name, fieldsOf({ ula_prefix }))]);
}

export function renderNtp(document: Item, output: Output): void {
  const ntp = child(document, "ntp");
  if (!ntp || Object.keys(ntp.value).length === 0) return;
  const name = givenName(ntp, "id") ?? "ntp";
  output.add("system", [section(ntp, "timeserver", name, fieldsOf(ntp.value, "id"))]);
}

export function ledName(name: string): string {
  return `led_${legalName(name.toLowerCase())}`;
}

export function renderLeds(document: Item, output: Output): void {
  const leds = children(document, "led").map((led) => {
    const name = givenName(led, "id") ?? ledName(textOf(led.value.name));
    return section(led, "led", name, fieldsOf(led.value, "id"));
  });
  output.add("system", leds);
}
