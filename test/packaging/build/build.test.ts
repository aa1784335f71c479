import { randomBytes } from "node:crypto";
import * as fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pickDebianMirror } from "../../../packaging/build/apt.ts";
import { bundle, checkBudget, checkLanguage } from "../../../packaging/build/bundle.ts";
import { PROJECT, produce, publish } from "../../../packaging/build/folders.ts";
import { obtain, QUICKJS } from "../../../packaging/build/sources.ts";
import { sandbox } from "../../agent/host/harness.ts";

test("a bundle over 170 kB gzipped fails the build", () => {
  expect(checkBudget(randomBytes(169_000))).toBeGreaterThan(169_000);
  expect(() => checkBudget(randomBytes(171_000))).toThrow("over its budget of 170000");
});

test("code that needs what the engine leaves out fails the build", async () => {
  const uses = ["a.localeCompare(b)", "Atomics.add(a)", "/\\p{Emoji}/u", "/\\P{sc=Greek}/u"];
  uses.push("new Proxy(a,b)", "new WeakRef(a)", "Array.fromAsync(a)", "performance.now()");
  for (const code of uses) expect(() => checkLanguage(code)).toThrow("leaves out");
  expect(() => checkLanguage("/[\\p{Cc}\\P{L}\\p{Surrogate}]/u")).not.toThrow();
  const folder = sandbox({ "/main.ts": "console.log(String(Date.now()).normalize());" });
  await expect(bundle(join(folder, "main.ts"))).rejects.toThrow("uses .normalize");
});

test("the part that inflates archives is free of the deflater", async () => {
  const folder = sandbox({
    "/main.ts": ["archive/gzip", "health/sending/pack"]
      .map((name) => `import("${PROJECT}/agent/${name}.ts").then(console.log);`)
      .join(""),
  });
  const parts = String(await bundle(join(folder, "main.ts"))).split("\n");
  const inflater = parts.find((part) => part.includes("cannot be inflated"));
  // fflate's table of compression levels starts with this number.
  const deflaters = parts.filter((part) => part.includes("65540"));
  expect(deflaters).toHaveLength(1);
  expect(deflaters[0]).toContain("mtime:0");
  expect(inflater).not.toContain("65540");
});

test("Debian's mirror is told apart from security and vendor repositories", () => {
  const targets = [
    "https://vendor.example/linux/debian/ bookworm main",
    "http://mirror.example/debian-security/ bookworm-security main",
    "http://mirror.example/debian/ bookworm main",
  ].join("\n");
  const debian = "ID=debian\nVERSION_CODENAME=bookworm\n";
  expect(pickDebianMirror(targets, debian)).toBe("http://mirror.example/debian/");
  expect(pickDebianMirror(targets, "ID=ubuntu\nID_LIKE=debian\n")).toBeUndefined();
});

test("a source folder named in the environment is used only if its version fits", async () => {
  const source = { ...QUICKJS, variable: "BELAY_TEST_SOURCE" };
  const header = (minor) => `#define QJS_VERSION_MAJOR 0\n#define QJS_VERSION_MINOR ${minor}\n`;
  const folder = sandbox({ "/right/quickjs.h": header(18), "/old/quickjs.h": header(9) });
  process.env.BELAY_TEST_SOURCE = join(folder, "right");
  expect(await obtain(source)).toBe(join(folder, "right"));
  process.env.BELAY_TEST_SOURCE = join(folder, "old");
  await expect(obtain(source)).rejects.toThrow("holds quickjs 0.9, not 0.18");
});

test("a step that fails leaves the former output and no litter", async () => {
  const folder = sandbox({ "/out": "former" });
  const failing = produce(join(folder, "out"), (draft) => {
    fs.writeFileSync(draft, "half");
    throw new Error("interrupted");
  });
  await expect(failing).rejects.toThrow("interrupted");
  expect(fs.readdirSync(folder)).toEqual(["out"]);
  expect(fs.readFileSync(join(folder, "out"), "utf8")).toBe("former");
});

test("an output is replaced by a new file, and only when it differs", async () => {
  const path = join(sandbox({ "/out": "same" }), "out");
  const { ino } = fs.statSync(path);
  await publish(path, Buffer.from("same"), 0o644);
  expect(fs.statSync(path).ino).toBe(ino);
  await publish(path, Buffer.from("other"), 0o644);
  expect(fs.statSync(path).ino).not.toBe(ino);
});
