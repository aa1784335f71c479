import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { gunzip } from "../../../agent/archive/gzip.ts";
import { readArchive } from "../../../agent/archive/read.ts";
import { readTar } from "../../../agent/archive/tar.ts";
import { decodeText } from "../../../ubus-bindings/text.ts";
import { parseUci } from "../../../ubus-bindings/uci/parse.ts";
import { describeShared, sharedPath } from "../../lab/shared-data.ts";
import { refusalOf } from "../plan/router.ts";

const REFUSED = new Map([
  ["apostrophe.tar.gz", /^\/etc\/config\/wireless line 8: .*apostrophe/],
  ["non-ascii-truncated.tar.gz", /^\/etc\/config\/system is cut short at line 3: .*non-ASCII/],
]);

describeShared("archives rendered by netjsonconfig", "data/archives/index.json", () => {
  const read = (name: string) => readFileSync(sharedPath(`data/archives/${name}`));

  for (const { file, members } of JSON.parse(read("index.json").toString())) {
    const unpack = () => readTar(gunzip(read(file), undefined));

    it(`unpacks every member of ${file}`, () => {
      const found = unpack().map(({ name, mode, data }) => ({
        path: name,
        mode: mode.toString(8).padStart(4, "0"),
        size: data.length,
        sha256: createHash("sha256").update(data).digest("hex"),
      }));
      expect(found).toEqual(members);
    });

    const cause = REFUSED.get(file);
    if (cause) {
      it(`refuses ${file}, naming the cause`, () => {
        expect(refusalOf(() => readArchive(read(file), undefined)).message).toMatch(cause);
      });
      continue;
    }

    it(`gives the last copy of each member of ${file}`, () => {
      const expected = { packages: new Map(), files: new Map(), warnings: [] };
      for (const { name, mode, data } of unpack()) {
        const content = decodeText(data);
        const [, pkg] = name.split("etc/config/");
        const wish = mode === 0o644 ? undefined : mode;
        if (pkg) expected.packages.set(pkg, { uci: parseUci(pkg, content), mode: wish });
        else expected.files.set(`/${name}`, { content, mode });
      }
      expect(readArchive(read(file), undefined)).toEqual(expected);
    });
  }
});
