import { expect, it } from "vitest";
import type { DeviceConfiguration } from "../../../../agent/netjson/configuration.ts";
import { renderTarget } from "../../../../agent/netjson/render/render.ts";
import { parseUci } from "../../../../ubus-bindings/uci/parse.ts";
import { describeShared, sharedRows } from "../../../lab/shared-data.ts";
import { plain, rendered } from "./plain.ts";

interface Row {
  name: string;
  config: DeviceConfiguration | string;
  templates?: unknown;
  context?: unknown;
  dsa: boolean;
  ok: boolean;
  uci: Record<string, string>;
  files?: { path: string; mode: string; contents: string }[];
}

/** In both, netjsonconfig keeps the `@` and `=` of an interface in a section name; uci rejects it. */
const ILLEGAL_NAME = ["interfaces_dsa/ifname_pattern#2", "interfaces_legacy/ifname_pattern#2"];

describeShared("rendering, against netjsonconfig", "data/netjson/render.jsonl", () => {
  // Rows with templates or variables are tested where documents are read.
  const rows = sharedRows<Row>("data/netjson/render.jsonl").filter(
    (row) => row.ok && !row.templates && !row.context,
  );

  it.each(rows)("agrees on $name", ({ name, config, dsa, uci, files = [] }) => {
    const document = typeof config === "string" ? JSON.parse(config) : config;
    const mend = (text: string) =>
      ILLEGAL_NAME.includes(name) ? text.replace("'e_t_h@=0_1'", "'e_t_h__0_1'") : text;
    const packages = Object.entries(uci).map(([key, text]) => [
      key,
      plain(parseUci(key, mend(text))),
    ]);
    expect(rendered(document, dsa)).toEqual(Object.fromEntries(packages));
    expect([...renderTarget(document, { dsa }).files]).toEqual(
      files.map(({ path, mode, contents }) => [
        path.replace(/^\/?/, "/"),
        { content: contents, mode: Number.parseInt(mode, 8) },
      ]),
    );
  });
});
