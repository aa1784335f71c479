import type { DeviceConfiguration } from "../../../../agent/netjson/configuration.ts";
import { renderTarget } from "../../../../agent/netjson/render/render.ts";
import type { UciPackage } from "../../../../ubus-bindings/uci/model.ts";

/** A package as data that compares well: `[type, name, options]` for each section, in order. */
export function plain({ sections }: UciPackage) {
  return sections.map(
    ({ type, name, options }) => [type, name, Object.fromEntries(options)] as const,
  );
}

export function rendered(config: DeviceConfiguration, dsa = true) {
  const { packages } = renderTarget(config, { dsa });
  return Object.fromEntries([...packages].map(([name, { uci }]) => [name, plain(uci)]));
}
