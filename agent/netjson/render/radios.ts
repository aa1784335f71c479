import type { Json, JsonObject } from "../configuration.ts";
import { BAND_OF_HWMODE, bandOfChannel, MAC80211, RADIO, STANDARDS } from "../tables/radios.ts";
import { children, fieldsOf, type Item, take, textOf, toOptions } from "./fields.ts";
import type { Output } from "./output.ts";
import { checkedName, section } from "./section.ts";

function bandOf({ band, hwmode, protocol, channel }: JsonObject): Json | undefined {
  if (band) return band;
  if (hwmode) return BAND_OF_HWMODE.get(hwmode);
  return STANDARDS.get(protocol)?.band ?? bandOfChannel(Number(channel));
}

/** Firmware before DSA knows only 2.4 and 5 GHz. */
function hwmodeOf({ band, hwmode, protocol, channel }: JsonObject): Json | undefined {
  if (hwmode) return hwmode;
  if (band === "2g") return protocol === "802.11b" ? "11b" : "11g";
  if (band === "5g") return "11a";
  const byChannel = Number(channel) <= 13 ? "11g" : "11a";
  return STANDARDS.get(protocol)?.hwmode ?? (channel ? byChannel : undefined);
}

export function renderRadios(document: Item, output: Output, dsa: boolean): void {
  const radios = children(document, "radios").map((radio) => {
    const { value, path } = radio;
    const fields = fieldsOf({ driver: MAC80211, ...value }, "name", "protocol", "band", "hwmode");
    toOptions(fields, RADIO).set(dsa ? "band" : "hwmode", dsa ? bandOf(value) : hwmodeOf(value));
    if (fields.get("type") === MAC80211) {
      const width = textOf(take(fields, "channel_width"));
      const htmode = STANDARDS.get(value.protocol)?.htmode;
      if (!fields.has("htmode")) fields.set("htmode", htmode ? htmode + width : "NONE");
    }
    return section(radio, "wifi-device", checkedName(value.name ?? "", `${path}/name`), fields);
  });
  output.add("wireless", radios);
}
