import * as fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PROJECT } from "../../packaging/build/folders.ts";
import { HOST, launchProgram, sandbox } from "../agent/host/harness.ts";
import { until } from "../lab/until.ts";

const proc = (pid, name) => fs.readFileSync(`/proc/${pid}/${name}`, "utf8");

test("the built program runs its bundle, even with an empty environment", async () => {
  const { version } = JSON.parse(fs.readFileSync(join(PROJECT, "package.json"), "utf8"));
  const ended = await launchProgram([HOST, "--version"], {}).ended;
  expect(ended).toEqual({ code: 0, stdout: `belay ${version}\n`, stderr: "" });
});

test("a root that does not exist is named, and not created", async () => {
  const root = join(sandbox(), "missing");
  const { code, stderr } = await launchProgram([HOST, "status", "--root", root]).ended;
  expect([code, fs.existsSync(root)]).toEqual([2, false]);
  expect(stderr).toContain(`${root}: cannot be the root folder`);
});

test("the daemon can be found by the old agent's name, and outlives the server's signals", async () => {
  const root = sandbox();
  const { child, ended } = launchProgram([HOST, "daemon", "--root", root]);
  await until("the title", () => proc(child.pid, "cmdline").includes("openwisp-config"));
  expect(proc(child.pid, "cmdline")).toContain(`daemon --root ${root}`);
  for (const signal of ["SIGUSR1", "SIGUSR2", "SIGHUP"]) child.kill(signal);
  const catchesTerm = () =>
    BigInt(`0x${/SigCgt:\t(\w+)/.exec(proc(child.pid, "status"))[1]}`) & 0x4000n;
  await until("the daemon to be ready", () => catchesTerm() !== 0n);
  child.kill("SIGTERM");
  expect((await ended).code).toBe(0);
});
