import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, test, vi } from "vitest";
import { compile, link } from "../../../packaging/build/compile.ts";
import { PROJECT } from "../../../packaging/build/folders.ts";
import { buildHost } from "../../../packaging/build/host.ts";
import { obtain, QUICKJS } from "../../../packaging/build/sources.ts";
import { fillRecipe } from "../../../packaging/package/sdk.ts";

vi.mock("../../../packaging/build/compile.ts", async (original) => ({
  ...(await original()),
  compile: vi.fn(async () => []),
  link: vi.fn(async () => "/dev/null"),
}));
vi.mock("../../../packaging/build/folders.ts", async (original) => ({
  ...(await original()),
  publish: vi.fn(),
}));

const RECIPE = readFileSync(join(PROJECT, "Makefile.openwrt"), "utf8");
const { version } = JSON.parse(readFileSync(join(PROJECT, "package.json"), "utf8"));

function words(name) {
  const [, value] = new RegExp(`^${name}:=(.*)`, "m").exec(RECIPE.replaceAll("\\\n", ""));
  return new Set(value.match(/\S+/g));
}

test("the recipe has the flags, engine files and libraries of the ordinary build", async () => {
  const none = { cflags: [], ldflags: [] };
  await buildHost({ ...none, cc: [], identity: "" }, { ...none, ldflags: ["-lcurl"] }, "unwritten");
  const quickjs = await obtain(QUICKJS);
  const [, units] = vi.mocked(compile).mock.lastCall;
  const [, , libraries] = vi.mocked(link).mock.lastCall;

  // Warnings are for us to fix, and must not stop a build with a compiler that we have not met.
  const flags = units.flatMap((unit) => unit.flags).filter((flag) => !/^-W(?!\w,)/.test(flag));
  expect(words("BELAY_CFLAGS")).toEqual(
    new Set(["-DNDEBUG", ...flags.map((flag) => (flag === quickjs ? "quickjs" : flag))]),
  );
  const engine = units.filter(({ source }) => dirname(source) !== join(PROJECT, "agent/host"));
  expect(words("BELAY_ENGINE")).toEqual(new Set(engine.map(({ source }) => basename(source))));
  // gcc leaves 64-bit atomics on 32-bit CPUs to a library.
  expect(words("BELAY_LIBS")).toEqual(new Set(["-latomic", ...libraries]));
});

test("the recipe is given the tarball's SHA-256", () => {
  const hash = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
  expect(fillRecipe(RECIPE, version, Buffer.from("abc"))).toContain(`\nPKG_HASH:=${hash}\n`);
});

test("a recipe for another version, or with a hash of its own, is refused", () => {
  const tarball = Buffer.alloc(0);
  expect(() => fillRecipe(RECIPE, "0.0.1", tarball)).toThrow(/PKG_VERSION .* 0\.0\.1/);
  const pinned = RECIPE.replace("PKG_HASH:=", "PKG_HASH:=skip");
  expect(() => fillRecipe(pinned, version, tarball)).toThrow(/PKG_HASH/);
});
