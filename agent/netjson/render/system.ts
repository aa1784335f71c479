import { legalName } from "../../plan/natural-name.ts";
import { DEFAULT_HOSTNAME, GENERAL } from "../tables/system.ts";
import { zoneRules } from "../tables/zones.ts";
import { child, children, fieldsOf, type Item, move, textOf, toOptions } from "./fields.ts";
import type { Output } from "./output.ts";
import { givenName, section } from "./section.ts";

export function renderGeneral(document: Item, output: Output): void {
  const general = child(document, "general");
  if (!general) return;
  const { ula_prefix, timezone } = general.value;
  const fields = fieldsOf(general.value);
  if (ula_prefix !== undefined) {
    const name = givenName(general, "globals_id") ?? "globals";
    output.add("network", [section(general, "globals", name, fieldsOf({ ula_prefix }))]);
    move(["ula_prefix", "globals_id"], fields);
  }
  if (fields.size === 0) return;
  fields.delete("id");
  if (!fields.has("hostname")) fields.set("hostname", DEFAULT_HOSTNAME);
  toOptions(fields, GENERAL);
  if (timezone) fields.set("timezone", zoneRules().get(textOf(timezone)) ?? timezone);
  output.add("system", [section(general, "system", givenName(general, "id") ?? "system", fields)]);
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
