/** The manual's links lead somewhere, and its commands exist as written. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { checkOperands, parseArguments } from "../agent/cli/arguments.ts";
import { PROJECT } from "../packaging/build/folders.ts";

const MANUAL = readdirSync(join(PROJECT, "docs")).filter((name) => name.endsWith(".md"));
const PAGES = ["README.md", "ubus-bindings/README.md", ...MANUAL.map((name) => `docs/${name}`)];
const read = (path: string) => readFileSync(join(PROJECT, path), "utf8");
const found = (text: string, pattern: RegExp) =>
  [...text.matchAll(pattern)].map(([, part]) => part);

const anchorsOf = (page: string) =>
  found(read(page), /^#+ (.*)/gm).map((title) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("the README lists every page", () => {
  expect(MANUAL.filter((name) => !read("README.md").includes(`(docs/${name})`))).toEqual([]);
});

test.for(PAGES)("every link in %s leads somewhere", (page) => {
  const broken = found(read(page), /\]\(((?!https?:)[^)]+)\)/g).filter((link) => {
    const [file, anchor] = link.split("#");
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(PROJECT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test("every npm script that the manual names exists", () => {
  const named = PAGES.flatMap((page) => found(read(page), /npm run (?:--silent )?(\w[\w:]*\w)/g));
  expect(Object.keys(JSON.parse(read("package.json")).scripts)).toEqual(
    expect.arrayContaining([...new Set(named)]),
  );
});

const COMMAND_LINES = PAGES.flatMap((page) => found(read(page), /^```sh\n(.*?)^```/gms)).flatMap(
  (block) => found(block, /^(?:ssh \S+ |dist\/)?belay ([^#|<>;&\n]+)/gm),
);

test("every belay command in a shell block is accepted", () => {
  expect(COMMAND_LINES.length).toBeGreaterThan(10);
  for (const line of COMMAND_LINES) {
    const { command, operands } = parseArguments(line.match(/(?:'[^']*'|"[^"]*"|\S)+/g) ?? []);
    if (command) expect(() => checkOperands(command, operands.length), line).not.toThrow();
  }
});
