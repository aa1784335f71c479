import * as fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { until } from "../../lab/until.ts";
import { sandbox, useHost } from "./harness.ts";

const host = useHost();
const runProgram = ({ processes }, command) => processes.start(command).result;
const script = (text) => sandbox({ "/bin/it": `#!/bin/sh\n${text}` });
const runs = (pid) => {
  try {
    return !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
};

test("a program gets its arguments untouched, no input, and only the given environment", async () => {
  const root = script(
    'printf "%s|" "$@" "$A" "$HIDDEN" "$BELAY_ROOT" "$PATH"; cat; echo é >&2; exit 3',
  );
  const command = { program: "/bin/it", args: ["a b", "$(x)", ""], env: { A: "1" } };
  const env = { PATH: process.env.PATH, HIDDEN: "secret" };
  expect(await host.run(root, runProgram, command, { env })).toEqual({
    kind: "exited",
    code: 3,
    stdout: `a b|$(x)||1||${root}|${process.env.PATH}|`,
    stderr: "é\n",
  });
});

test("a child starts with clean signals and none of our caller's descriptors", async () => {
  const root = script("test -e /proc/$$/fd/7 && echo leak; exec grep ^Sig[BI] /proc/self/status");
  const wrapper = ["sh", "-c", 'trap "" INT; exec "$@" 7</dev/null', "sh"];
  const { stdout } = await host.run(root, runProgram, { program: "/bin/it" }, { wrapper });
  expect(stdout).toMatch(/^SigBlk:\t0+\nSigIgn:\t0+\n$/);
});

test.each([
  ["the machine's own", "/bin/true", "/bin/true: No such file or directory"],
  ["a link to the machine's own", "/link", "/link: No such file or directory"],
  ["one that is not executable", "/plain", "/plain: Permission denied"],
  ["a bare name", "true", "true: not an absolute path"],
])("%s is not started", async (_, program, reason) => {
  const root = sandbox({ "/plain": "true" });
  fs.symlinkSync("/bin/true", join(root, "link"));
  expect(await host.run(root, runProgram, { program })).toEqual({ kind: "not-started", reason });
});

test("a script without an interpreter line is run by the shell", async () => {
  const root = sandbox({ "/hook": 'echo "$1"' });
  fs.chmodSync(join(root, "hook"), 0o755);
  const exit = await host.run(root, runProgram, { program: "/hook", args: ["ran"] });
  expect(exit).toMatchObject({ code: 0, stdout: "ran\n" });
});

test("death by a signal is told apart from an exit", async () => {
  const exit = await host.run(script("kill -9 $$"), runProgram, { program: "/bin/it" });
  expect(exit).toEqual({ kind: "signalled", signal: 9 });
});

test("output beyond 1 MiB is dropped without stalling the program", async () => {
  const exit = await host.run(script("head -c 3000000 /dev/zero | tr '\\0' x"), runProgram, {
    program: "/bin/it",
  });
  expect([exit.code, exit.stdout.length]).toEqual([0, 1024 * 1024]);
});

test("many children that end together are all noticed", async () => {
  const codes = await host.run(script("exit $1"), async ({ processes }) => {
    const start = (_, code) => processes.start({ program: "/bin/it", args: [`${code}`] }).result;
    return (await Promise.all(Array.from({ length: 40 }, start))).map((exit) => exit.code);
  });
  expect(codes).toEqual([...Array(40).keys()]);
});

test("cancelling kills the whole group", async () => {
  const root = script('sleep 30 & echo $! >"$BELAY_ROOT/pid"; wait');
  const [exit, pid] = await host.run(root, async ({ processes, files, sleep }) => {
    const task = processes.start({ program: "/bin/it" });
    while (!files.read("/pid")) await sleep(10);
    task.cancel();
    return [await task.result, Number(files.read("/pid"))];
  });
  expect(exit).toEqual({ kind: "cancelled" });
  await until("the grandchild to end", () => !runs(pid));
});

test("a service that keeps the output neither holds us up nor dies when we exit", async () => {
  const root = script(`cd "$BELAY_ROOT"; echo started
    (for i in $(seq 300); do test -e go && break; sleep 0.1; done
     head -c 200000 /dev/zero && touch survived) &`);
  const exit = await host.run(root, runProgram, { program: "/bin/it" });
  expect(exit).toMatchObject({ code: 0, stdout: "started\n" });
  fs.writeFileSync(join(root, "go"), "");
  await until("the service to write", () => fs.existsSync(join(root, "survived")));
});

test("signals that come before their handler are remembered", async () => {
  const seen = await host.run(sandbox(), async ({ processes, sleep }) => {
    const names = ["SIGHUP", "SIGUSR1", "SIGUSR2"];
    const seen = [];
    for (const name of names) processes.signal(processes.pid, name);
    await sleep(10);
    for (const name of names) processes.onSignal(name, () => seen.push(name));
    while (seen.length < 3) await sleep(5);
    await sleep(20);
    return seen;
  });
  expect(seen).toEqual(["SIGHUP", "SIGUSR1", "SIGUSR2"]);
});

test("every signal wakes a sleeping loop", async () => {
  const { child, ended } = host.start(sandbox(), ({ processes, launch }) => {
    processes.onSignal("SIGUSR1", () => launch.terminal.out("."));
    const stopped = new Promise((resolve) => processes.onSignal("SIGTERM", resolve));
    launch.terminal.out(".");
    return stopped;
  });
  let rounds = 0;
  child.stdout.on("data", () => child.kill(++rounds < 300 ? "SIGUSR1" : "SIGTERM"));
  expect(await ended).toEqual({ code: 0, stdout: ".".repeat(300), stderr: "" });
});

test("a pid that names no single process is not signalled", async () => {
  const results = await host.run(
    sandbox(),
    ({ processes }) =>
      [0, Number.NaN, 2 ** 32, 2 ** 31 - 1].map((pid) => processes.signal(pid, "SIGUSR1")),
    undefined,
    // In a session of its own, so that a failure reaches nobody else.
    { wrapper: ["setsid"] },
  );
  expect(results).toEqual([false, false, false, false]);
});

test.each([
  ["an ordinary", { ...process.env, KEPT: "yes" }],
  ["an almost empty", { KEPT: "yes" }],
])("the title joins the command line in %s environment", async (_, env) => {
  const root = sandbox();
  const { child, output } = host.start(
    root,
    ({ launch, sleep }) => {
      launch.setTitle("openwisp-" + "config");
      launch.terminal.out(launch.env("KEPT"));
      return sleep(30_000);
    },
    "last",
    { env },
  );
  await until("the title", () => output.stdout === "yes");
  const line = fs.readFileSync(`/proc/${child.pid}/cmdline`, "utf8");
  expect(line).toMatch(new RegExp(`^openwisp-config: \\S+/belay ${root} .* "last"\0$`, "s"));
});
