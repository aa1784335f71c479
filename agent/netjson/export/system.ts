import { take, textOf } from "../render/fields.ts";
import { ledName } from "../render/system.ts";
import { GENERAL, LED, NTP } from "../tables/system.ts";
import { zoneRules } from "../tables/zones.ts";
import { type Draft, keepName, objectOf, toFields } from "./draft.ts";

export function exportSystem(draft: Draft): void {
  exportGeneral(draft);
  const [servers] = draft.open("system", "timeserver");
  if (servers) {
    const ntp = objectOf(keepName(toFields(servers.options, NTP), "id", servers, "ntp"));
    if (draft.claim({ ntp }, [servers])) draft.config.set("ntp", ntp);
  }
  for (const led of draft.open("system", "led")) {
    const fields = toFields(led.options, LED);
    draft.offer("led", keepName(fields, "id", led, ledName(textOf(fields.get("name")))), led);
  }
}

function exportGeneral(draft: Draft): void {
  const [system] = draft.open("system", "system");
  const [globals] = draft.open("network", "globals");
  let general = {};
  if (system) {
    const options = new Map(system.options);
    const rule = take(options, "timezone");
    const zone = options.get("zonename") ?? [...zoneRules()].findLast(([, r]) => r === rule)?.[0];
    if (zone) options.set("zonename", zone);
    const part = objectOf(keepName(toFields(options, GENERAL), "id", system, "system"));
    if (draft.claim({ general: part }, [system])) general = part;
  }
  if (globals) {
    const fields = new Map([["ula_prefix", globals.options.get("ula_prefix")]]);
    const part = objectOf(keepName(fields, "globals_id", globals, "globals"));
    if (draft.claim({ general: part }, [globals])) general = { ...general, ...part };
  }
  if (Object.keys(general).length > 0) draft.config.set("general", general);
}
