import type { UciPackage } from "../../ubus-bindings/uci/model.ts";

/** A package as `--json` prints it. */
export function packageData({ name, sections }: UciPackage): object {
  return {
    name,
    sections: sections.map(({ options, ...section }) => ({
      ...section,
      options: Object.fromEntries(options),
    })),
  };
}
