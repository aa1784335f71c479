import { execFile, spawn } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, type TestContext, test } from "vitest";
import { shellWord } from "../lab/router/calls.ts";
import { programPath } from "../lab/router/program.ts";
import { until } from "../lab/until.ts";

/** Starts the demo. `sabotage` is shell text run before each `belay COMMAND --root DIR`. */
function startDemo(context: TestContext, { args = [] as string[], sabotage = "" } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "demo-"));
  const env: NodeJS.ProcessEnv = { ...process.env, TMPDIR: folder };
  if (sabotage) {
    env.BELAY_PROGRAM = join(folder, "saboteur");
    const script = `#!/bin/sh\n${sabotage}\nexec ${shellWord(programPath())} "$@"\n`;
    writeFileSync(env.BELAY_PROGRAM, script, { mode: 0o755 });
  }
  const child = spawn(process.execPath, ["--import", "tsx", "test/lab/demo/main.ts", ...args], {
    env,
  });
  const demo = {
    child,
    output: "",
    exit: new Promise((resolve) => child.on("close", resolve)),
    leftovers: () => readdirSync(folder).filter((name) => name.startsWith("belay-")),
    shows: (text: string) =>
      until(`"${text}"`, () => demo.output.includes(text), {
        timeout: 60_000,
        evidence: () => demo.output,
      }),
  };
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => {
      demo.output += text;
    });
  }
  context.onTestFinished(async () => {
    child.kill();
    await demo.exit;
    rmSync(folder, { recursive: true });
  });
  return demo;
}

test.concurrent("the demo tells all seven steps and leaves nothing behind", async (context) => {
  const demo = startDemo(context);
  expect(await demo.exit, demo.output).toBe(0);
  expect(demo.output.match(/^\d\. .*/gm)).toEqual([
    "1. Register",
    "2. Apply a change",
    "3. Get a change that cuts the link",
    "4. Roll back",
    "5. Lose power in mid-change",
    "6. Recover",
    "7. Report health",
  ]);
  expect(demo.leftovers()).toEqual([]);
});

test.concurrent("--stay serves edits, its commands work as printed, and Ctrl-C cleans up", async (context) => {
  const demo = startDemo(context, { args: ["--stay"] });
  await demo.shows("Ctrl-C");
  const [system = ""] = /\S+\/served\/etc\/config\/system/.exec(demo.output) ?? [];
  writeFileSync(system, readFileSync(system, "utf8").replace("lobby-ap", "edited-ap"));
  await demo.shows('\n   The controller shows "applied".');

  const printed = new Map();
  for (const [command, name] of demo.output.matchAll(/^ +.+? (\w+)(?: --uci)? --root .+$/gm)) {
    printed.set(name, (await promisify(execFile)("sh", ["-c", command])).stdout);
  }
  expect([...printed.keys()]).toEqual(["status", "sync", "health", "export"]);
  expect(printed.get("health")).toContain("DeviceMonitoring");
  expect(printed.get("export")).toContain("option hostname 'edited-ap'");
  const [page = ""] = /http:\S+\?admin=\w+/.exec(demo.output) ?? [];
  expect(await (await fetch(page)).text()).toContain("view/belay/main.js");

  demo.child.kill("SIGINT");
  expect(await demo.exit).toBe(0);
  expect(existsSync(system)).toBe(false);
  expect(demo.leftovers()).toEqual([]);
});

test.concurrent.for([
  { flaw: "does nothing", sabotage: "exit 0", scene: "1. Register" },
  {
    flaw: "keeps a change that cuts the link",
    sabotage: `echo "option test_config 0" >> "$3/etc/config/openwisp"`,
    scene: "4. Roll back",
  },
  { flaw: "does not recover", sabotage: '[ "$1" = recover ] && exit 0', scene: "6. Recover" },
])("the demo fails when the program $flaw", async ({ sabotage, scene }, context) => {
  const demo = startDemo(context, { sabotage });
  expect(await demo.exit, demo.output).toBe(1);
  expect(demo.output.match(/^\d\. .*/gm)?.at(-1), demo.output).toBe(scene);
  expect(demo.output).toContain("✗");
  expect(demo.leftovers()).toEqual([]);
});

test.concurrent("an unknown argument gets the usage", async (context) => {
  const demo = startDemo(context, { args: ["--sty"] });
  expect(await demo.exit).toBe(2);
  expect(demo.output).toContain('Unknown argument "--sty"');
});
