import { take, textOf } from "../render/fields.ts";
import { RADIO, STANDARDS } from "../tables/radios.ts";
import { type Draft, NATURAL, toFields } from "./draft.ts";

export function exportRadios(draft: Draft): void {
  for (const radio of draft.open("wireless", "wifi-device")) {
    const fields = toFields(radio.options, RADIO).set("name", radio.name);
    const htmode = textOf(take(fields, "htmode"));
    const [, family, width = 20, offset] = /^([A-Z]+)(\d+)(.*)/.exec(htmode) ?? [];
    const [protocol] = [...STANDARDS].find(([, { htmode, band, hwmode }]) => {
      const hasBand = draft.dsa ? band === fields.get("band") : hwmode === fields.get("hwmode");
      return htmode === family && (family !== undefined || hasBand);
    }) ?? [undefined];
    // A mode that NetJSON has no word for, such as HT40+ or EHT80, stays beside the nearest.
    if (offset || !protocol) fields.set("htmode", htmode || undefined);
    fields.set("protocol", String(protocol ?? "802.11ax"));
    if (!fields.has("channel_width")) fields.set("channel_width", Number(width));
    if (radio.form === NATURAL && fields.get("channel") !== 0) fields.delete("hwmode");
    draft.offer("radios", fields, radio);
  }
}
