import { expect } from "vitest";
import { readDocument } from "../../../../agent/netjson/document/read.ts";
import { exportNetJson } from "../../../../agent/netjson/export/export.ts";
import { renderTarget } from "../../../../agent/netjson/render/render.ts";
import type { UciPackage } from "../../../../ubus-bindings/uci/model.ts";
import { plain } from "../render/plain.ts";

/** Sections grouped by type, each group in its own order. */
function byType({ name, sections }: UciPackage): UciPackage {
  return { name, sections: sections.toSorted((a, b) => a.type.localeCompare(b.type)) };
}

/** Exports, reads the text as `belay apply` would, and expects the same packages. */
export function roundTrip(packages: readonly UciPackage[]) {
  const { config, dsa } = exportNetJson(packages);
  const options = { templates: [], variables: new Map(), unknownVariables: "refuse" } as const;
  const target = renderTarget(readDocument(JSON.stringify(config), "export", options).config, {
    dsa,
  });
  const wanted = packages.filter(({ sections }) => sections.length > 0).map(byType);
  expect([...target.packages.keys()].sort()).toEqual(wanted.map(({ name }) => name).sort());
  for (const uci of wanted) {
    const back = target.packages.get(uci.name)?.uci;
    const expected = plain(uci).map(([type, name, options], at) => [
      type,
      uci.sections[at]?.anonymous ? expect.any(String) : name,
      options,
    ]);
    expect(back && plain(byType(back))).toEqual(expected);
  }
  expect(target.warnings).toEqual([]);
  return config;
}
