/** The two forms that hold any UCI: a custom package, and failing that a file. */
import type { UciPackage } from "../../../ubus-bindings/uci/model.ts";
import { printSections } from "../../../ubus-bindings/uci/print.ts";
import { packagePath } from "../../router/packages.ts";
import type { JsonObject } from "../configuration.ts";
import { positionalName } from "../render/custom.ts";
import type { Description } from "./describe.ts";
import type { Entry } from "./draft.ts";

/** The sections that are not carried, then blocks that clear what rendering adds to the others. */
export function customBlocks(
  entries: readonly Entry[],
  carried: Description["carried"],
): JsonObject[] {
  const taken = new Set(entries.map((entry) => carried.get(entry)?.name ?? entry.name));
  const blocks = entries
    .filter((entry) => !carried.has(entry))
    .map(({ type, name, anonymous, options }, index): JsonObject => {
      const automatic = positionalName(type, index);
      const needsName = name !== automatic && (!anonymous || taken.has(automatic));
      const own = Object.fromEntries(options);
      return { config_name: type, ...(needsName && { config_value: name }), ...own };
    });
  for (const entry of entries) {
    const { name, added = [] } = carried.get(entry) ?? {};
    const cleared = Object.fromEntries(added.map((option) => [option, ""]));
    if (added.length > 0) blocks.push({ config_name: entry.type, config_value: name, ...cleared });
  }
  return blocks;
}

/** Empty quotes part each `{{`: libuci joins the halves, and no variable is left to fill in. */
export function packageFile({ name, sections }: UciPackage): JsonObject {
  const contents = printSections(sections).replace(/\{(?=\{)/g, "{''");
  return { path: packagePath(name), mode: "0644", contents };
}
