import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { parsePublicKey, parseSignature } from "../../../agent/usign/formats.ts";
import { verify } from "../../../agent/usign/signing.ts";
import { pickArchitectures } from "../../../packaging/package/architectures.ts";
import { checkSizes } from "../../../packaging/package/budget.ts";
import { padForUsign, writeIndex } from "../../../packaging/package/feed-index.ts";
import { buildIpk } from "../../../packaging/package/ipk.ts";
import { readMetadata } from "../../../packaging/package/metadata.ts";
import { fileEntry } from "../../../packaging/package/tree.ts";

const FILES = [fileEntry("etc/a", "a"), fileEntry("usr/b", "b")];
const ipk = (architecture, files = FILES) =>
  buildIpk({ metadata: readMetadata(), architecture, files, control: [] });

test("a package is the same bytes whatever order its files come in, and holds none twice", async () => {
  expect(await ipk("x86_64", FILES.toReversed())).toEqual(await ipk("x86_64"));
  await expect(ipk("x86_64", [...FILES, FILES[0]])).rejects.toThrow("etc/a would be packed twice");
});

test("an unknown architecture is refused with the choices", () => {
  expect(() => pickArchitectures(["mips"])).toThrow(/no architecture "mips".*mips_24kc/);
});

test("a MIPS package one byte over either budget stops the build", () => {
  const [mips] = pickArchitectures(["mips_24kc"]);
  checkSizes(mips, { static: 900_000, shared: 550_000 });
  expect(() => checkSizes(mips, { static: 900_001, shared: 1 })).toThrow(/static.*900001/);
  expect(() => checkSizes(mips, { static: 1, shared: 550_001 })).toThrow(/shared.*550001/);
});

test("the index lists every package, is signed with a key, and keeps no stale signature", async () => {
  const folder = mkdtempSync(join(tmpdir(), "belay-feed-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const read = (name) => readFileSync(join(folder, name));
  for (const name of ["b", "a"]) writeFileSync(join(folder, `${name}.ipk`), await ipk(name));
  const key = { id: "0123456789abcdef", seed: new Uint8Array(32).fill(7) };

  await writeIndex(folder, key);
  expect(String(read("Packages")).match(/(?<=^Filename: ).*/gm)).toEqual(["a.ipk", "b.ipk"]);
  const trusted = [parsePublicKey(String(read(`${key.id}.pub`)))];
  const signature = parseSignature(String(read("Packages.sig")));
  expect(verify(read("Packages"), signature, trusted)).toBe("valid");

  await writeIndex(folder, undefined);
  expect(existsSync(join(folder, "Packages.sig"))).toBe(false);
});

test("an index never has a length that old usign hashes wrongly", () => {
  const lengths = [45, 46, 47, 48, 174].map((length) => padForUsign("x".repeat(length)).length);
  expect(lengths).toEqual([45, 48, 49, 48, 176]);
});
