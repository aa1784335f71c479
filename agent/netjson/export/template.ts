/** What an export needs, and what its reader should know, before it serves as a template. */
import type { UciPackage } from "../../../ubus-bindings/uci/model.ts";
import { packagePath } from "../../router/packages.ts";
import { HOMES } from "../../settings/settings.ts";
import type { JsonObject } from "../configuration.ts";
import { move } from "../render/fields.ts";
import { givesBack, tryRender } from "./check.ts";
import { exportNetJson } from "./export.ts";

export interface Template {
  readonly config: JsonObject;
  readonly notes: readonly string[];
}

/** Values that a controller's own renderer alters or fails on, though belay's does not. */
const FRAGILE = [
  [/'| {4}|\n(?:\n\n|option|list|package\s)/, "apostrophes, runs of spaces or some line breaks"],
  [/\p{Surrogate}/u, "bytes that are not UTF-8"],
] as const;

/** The export, less the router's `uuid` and `key`: other routers would take them for their own. */
export function exportTemplate(all: readonly UciPackage[]): Template {
  const notes = new Set<string>();
  const packages = all.map((uci) => ({
    name: uci.name,
    sections: uci.sections.map((section) => {
      const options = new Map(section.options);
      const { path, type } = HOMES.controller;
      if (packagePath(uci.name) === path && section.type === type) move(["uuid", "key"], options);
      if (options.size < section.options.size) notes.add("this router's uuid and key are left out");
      options.forEach((value, key) => {
        const [, what] = FRAGILE.find(([pattern]) => pattern.test(String(value))) ?? [];
        const place = `${uci.name}.${section.name}.${key}`;
        if (what) notes.add(`${place} may not survive OpenWISP, which mishandles ${what}`);
      });
      return { ...section, options };
    }),
  }));
  const { config, dsa } = exportNetJson(packages);
  const asDsa = dsa ? undefined : tryRender(config, true);
  if (!dsa && !packages.every((uci) => givesBack(asDsa, uci))) {
    notes.add("this is the syntax before DSA; render, plan and apply it with --no-dsa");
  }
  return { config, notes: [...notes] };
}
