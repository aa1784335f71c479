import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { Run } from "../lab/router/program.ts";
import { buildArchive } from "../lab/tar.ts";

const home = mkdtempSync(join(tmpdir(), "belay-render-"));
afterAll(() => rmSync(home, { recursive: true }));

function put(name: string, content: string | Uint8Array) {
  const path = join(home, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content, { mode: 0o600 });
  return path;
}

const root = dirname(dirname(put("root/proc/meminfo", "MemAvailable: 1024 kB\n")));
const render = (args: string[], input: string | Uint8Array = "") =>
  new Run(["--root", root, "render", ...args], { input }).result;

const SECTIONS = "\nconfig thing 'one'\n\toption note 'é '\\''\nb'\n\n";
const PRINTED = `package demo\n${SECTIONS}`;
const MOTD = "belay: also the file /etc/motd (0600); --json shows it\n";

test("a document, its template and its variables come from outside the root", async () => {
  const section = { config_name: "thing", config_value: "one" };
  const files = [{ path: "/etc/motd", mode: "0600", contents: "{{ who }}" }];
  const template = put("site.json", JSON.stringify({ demo: [section], files }));
  const document = put(
    "ap.json",
    `// one\n${JSON.stringify({ demo: [{ ...section, note: "{{n}}" }] })}`,
  );
  const args = ["--template", template, "--var", "n=é '\nb", document];

  const { code, stdout, stderr } = await render(args);
  expect([code, stdout]).toEqual([0, PRINTED]);
  expect(stderr).toContain("the variable who, which has no value");
  expect(stderr).toContain(MOTD);
  expect(JSON.parse((await render(["--json", "--var", "who=a=b", ...args])).stdout)).toMatchObject({
    packages: [{ name: "demo", sections: [{ name: "one", options: { note: "é '\nb" } }] }],
    files: [{ ...files[0], contents: "a=b" }],
    warnings: [],
  });
});

test("a folder, its archive and its UCI text give the same packages", async () => {
  const members = Object.entries({ "etc/config/demo": SECTIONS, "etc/motd": "hello" });
  for (const [path, content] of [...members, [".git/HEAD", "x"]]) put(`tree/${path}`, `${content}`);
  const archive = buildArchive(members.map(([path, content]) => ({ path, content, mode: 0o600 })));
  const expected = { code: 0, stdout: PRINTED, stderr: MOTD };

  expect(await render([join(home, "tree")])).toMatchObject(expected);
  expect(await render(["-"], archive)).toMatchObject(expected);
  const longerThanAPipe = `${"# comment\n".repeat(10_000)}${PRINTED}`;
  expect(await render(["-"], longerThanAPipe)).toMatchObject({ ...expected, stderr: "" });
});

const linked = dirname(dirname(put("linked/etc/a", "")));
symlinkSync("a", join(linked, "etc/b"));

test.each([
  ["a missing file", [join(home, "none")], 1, "there is no file"],
  ["an empty pipe", ["-"], 1, "standard input: it is empty"],
  ["a link in a folder", [linked], 1, '"etc/b": it is a link'],
  ["etc/config itself", [dirname(put("config/network", ""))], 1, "as in etc/config/network"],
  ["a file too large for the RAM", [put("big", " ".repeat(300_000))], 1, "free RAM, now 256 KiB"],
  ["a variable without a value", ["--var", "name", "-"], 2, "--var takes NAME=VALUE"],
  ["standard input twice", ["--template", "-", "-"], 2, "only once"],
])("%s is refused by name", async (_, args, code, message) => {
  expect(await render(args)).toMatchObject({
    code,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});
