import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PROJECT } from "../../../packaging/build/folders.ts";
import { until } from "../../lab/until.ts";
import { install, launchProgram, sandbox } from "./harness.ts";

const SOURCES = {
  "/main.ts": `
    import { run } from ${JSON.stringify(join(PROJECT, "agent/host/launch.ts"))};
    import { state } from "./shared.ts";
    await run(async ({ args, terminal, open }) => {
      if (args[0] === "wait") {
        terminal.out("waiting ");
        await new Promise((resolve) => open(args[1]).processes.onSignal("SIGUSR1", resolve));
      }
      const before = state.loads;
      const { text, describe } = await import("./lazy.ts");
      await import("./lazy.ts");
      terminal.out(JSON.stringify([before, state.loads, text, describe().includes("kept")]));
      return 0;
    });`,
  "/shared.ts": "export const state = { loads: 0 };",
  "/lazy.ts": `
    import { state } from "./shared.ts";
    state.loads++;
    export const text = "one\\n//two\\n\\n*/ é\\u2028\\r";
    export const describe = () => String(() => "kept");`,
};
const EXPECTED = JSON.stringify([0, 1, "one\n//two\n\n*/ é\u2028\r", false]);

async function installed() {
  const folder = sandbox(SOURCES);
  const program = await install(folder, join(folder, "main.ts"));
  return { folder, program, path: `${program}.js`, contents: fs.readFileSync(`${program}.js`) };
}

test("a lazy part loads on demand, shares its modules, and keeps no source text", async () => {
  const { program } = await installed();
  expect(await launchProgram([program]).ended).toEqual({ code: 0, stdout: EXPECTED, stderr: "" });
});

test.each([
  "count++",
  "count = 1",
  "[count] = [1]",
  "({ count } = { count: 1 })",
  "for (count of [1]);",
])("a part sees what `%s` does to a variable of another part", async (change) => {
  const folder = sandbox({
    "/main.ts": `
        import { run } from ${JSON.stringify(join(PROJECT, "agent/host/launch.ts"))};
        import { count } from "./shared.ts";
        await run(async () => 10 * (await import("./lazy.ts")).act() + count);`,
    "/shared.ts": `export let count = 0; export function change() { ${change} }`,
    "/lazy.ts": `import { change, count } from "./shared.ts"; export const act = () => (change(), count);`,
  });
  const program = await install(folder, join(folder, "main.ts"));
  expect(await launchProgram([program]).ended).toMatchObject({ code: 11, stderr: "" });
});

test("a part works on after its top-level code is freed, and traces lead into it", async () => {
  const folder = sandbox({
    "/main.ts": `
      import { run } from ${JSON.stringify(join(PROJECT, "agent/host/launch.ts"))};
      await run(async ({ terminal }) => {
        (await import("./first.ts")).trace();
        await import("./second.ts");
        terminal.out((await import("./first.ts")).trace());
        return 0;
      });`,
    "/first.ts": "let calls = 0; export const trace = () => ++calls + new Error().stack;",
    "/second.ts": "export const other = 1;",
  });
  const program = await install(folder, join(folder, "main.ts"));
  const { stdout } = await launchProgram([program]).ended;
  const [, calls, part, column] = /^(\d+) +at \w+ \((\d+):1:(\d+)\)/.exec(stdout);
  const line = fs.readFileSync(`${program}.js`, "utf8").split("\n")[Number(part) + 1];
  expect(calls).toBe("2");
  expect(line.slice("//".length + Number(column) - 1)).toMatch(/^.{0,3}\(\)=>\+\+/);
});

test("the file is a valid ES module, in which lazy parts are comments", async () => {
  const { contents } = await installed();
  execFileSync(process.execPath, ["--check", "--input-type=module"], { input: contents });
  const lines = contents.toString().split("\n");
  expect(lines.find((line) => line.includes('=>"kept"'))).toMatch(/^\/\//);
});

test("the bundle is found when the program is started through a link", async () => {
  const { program } = await installed();
  const link = join(sandbox(), "openwisp-config");
  fs.symlinkSync(program, link);
  expect((await launchProgram([link]).ended).stdout).toBe(EXPECTED);
});

test.each([
  ["empty", () => "", "does not begin as a bundle"],
  ["truncated", (contents) => contents.subarray(0, -1), "cut short"],
  ["extended", (contents) => `${contents}\n`, "longer than"],
  ["altered in a lazy part", (contents) => `${contents}`.replace("loads++", "loads--"), "checksum"],
])("a bundle that is %s is refused at the start", async (_, damage, cause) => {
  const { program, path, contents } = await installed();
  fs.writeFileSync(path, damage(contents));
  const { code, stdout, stderr } = await launchProgram([program]).ended;
  expect([code, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(new RegExp(`^belay: ${path} is damaged: .*${cause}`));
});

test("the bundle is found in a package that is unpacked anywhere", async () => {
  const { folder, program, path } = await installed();
  fs.mkdirSync(`${folder}/usr/share/belay`, { recursive: true });
  fs.mkdirSync(`${folder}/usr/sbin`);
  fs.renameSync(path, `${folder}/usr/share/belay/belay.js`);
  fs.renameSync(program, `${folder}/usr/sbin/belay`);
  const ended = await launchProgram([`${folder}/usr/sbin/belay`]).ended;
  expect(ended).toMatchObject({ code: 0, stdout: EXPECTED });
});

test.skipIf(fs.existsSync("/usr/share/belay/belay.js"))("a missing bundle is named", async () => {
  const { program, path } = await installed();
  fs.rmSync(path);
  const { code, stderr } = await launchProgram([program]).ended;
  expect([code, stderr]).toEqual([1, expect.stringContaining("belay.js is missing")]);
});

test.each([
  ["replaced", (path) => fs.rmSync(path), { code: 0, stdout: `waiting ${EXPECTED}` }],
  [
    "overwritten",
    () => {},
    { code: 1, stderr: expect.stringContaining("overwritten while in use") },
  ],
])("a running program never runs code from a bundle that was %s", async (_, prepare, outcome) => {
  const { folder, program, path, contents } = await installed();
  const { child, output, ended } = launchProgram([program, "wait", folder]);
  await until("the program to start", () => output.stdout === "waiting ");
  prepare(path);
  fs.writeFileSync(path, `${contents}`.replace("loads++", "loads--"));
  child.kill("SIGUSR1");
  expect(await ended).toMatchObject(outcome);
});
