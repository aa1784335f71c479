import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { SIGNATURES } from "../../../agent/bus/object.ts";
import { Lifetime } from "../../lab/sim/lifetime.ts";
import {
  faults,
  hostname,
  LOCKOUT,
  MINUTE,
  SECOND,
  startSimulation,
} from "../../lab/sim/simulation.ts";

/** A configured router, and another client of its bus. */
async function start(options = {}) {
  const sim = await startSimulation(options);
  const { router } = sim;
  const bus = router.bus.connect(new Lifetime(sim.clock));
  const events: [string, object][] = [];
  bus.listen("belay.*", (name, data) => void events.push([name, data]));
  const finish = async <T>(work: Promise<T>): Promise<T> => {
    let isDone = false;
    const done = () => {
      isDone = true;
    };
    work.then(done, done);
    await sim.until("an answer", () => isDone, MINUTE);
    return work;
  };
  const ask = (method: string, args = {}) => bus.call("belay", method, args);
  const call = (method: string, args = {}) => finish(ask(method, args));
  const command = (...words: string[]) => finish(router.spawn(words).result);
  const children = () => [...router.processes.values()].filter((each) => each.running).length - 1;
  const guard = async () => {
    const effect = () => router.disk.put("/etc/config/extra", "config extra 'one'\n");
    router.programs.define("/bin/edit", { effect });
    expect((await command("guard", "--", "/bin/edit")).code).toBe(0);
  };
  return { sim, router, events, ask, call, finish, command, children, guard };
}

test("each reading method answers what its command prints", async () => {
  const { sim, call, command } = await start();
  await sim.push(hostname("second"));
  for (const [method, args] of [
    ["status"],
    ["history"],
    ["diff"],
    ["diff", { a: 1, b: "2" }],
    ["doctor"],
    ["diff", { a: 99 }],
  ] as const) {
    const printed = await command(method, "--json", ...Object.values(args ?? {}).map(String));
    const reply = await call(method, { ...args, ubus_rpc_session: "0".repeat(32) });
    expect(reply).toEqual(JSON.parse(printed.stdout));
  }
  expect(await call("health")).toMatchObject({ type: "DeviceMonitoring" });
});

test("status starts no process", async () => {
  const { router, call } = await start();
  const before = router.spawn(["--version"]).pid;
  await call("status");
  expect(router.spawn(["--version"]).pid).toBe(before + 1);
});

test("wrong arguments are refused before anything is done", async () => {
  const { call, guard } = await start();
  await guard();
  for (const [method, args] of [
    ["rollback", { generaton: 1 }],
    ["rollback", { generation: -1 }],
    ["rollback", { generation: "" }],
    ["rollback", { generation: [1] }],
    ["rollback", { generation: false }],
    ["confirm", { constructor: 1 }],
    ["diff", { b: 1 }],
    ["sync", { force: "no" }],
    ["join", { secret: "s" }],
  ] as const) {
    const refusal = { status: 2, data: { problem: { code: "bad-call" } } };
    await expect(call(method, args)).rejects.toMatchObject(refusal);
  }
  expect((await call("status")).pending).toMatchObject({ source: "guard" });
  expect(await call("join", { url: "--help" })).toMatchObject({
    problem: { code: "bad-settings" },
  });
});

test("a guard's change is kept or undone by a call, and each outcome is one event", async () => {
  const { sim, router, call, events, guard } = await start();
  await guard();
  expect(await call("rollback")).toEqual({ outcome: "rolled-back", source: "guard" });
  expect(router.disk.stat("/etc/config/extra")).toBeUndefined();
  await sim.pass(5 * SECOND);
  await guard();
  expect(await call("confirm")).toEqual({ outcome: "confirmed", source: "guard", generation: 2 });
  await sim.pass(5 * SECOND);
  expect(await call("rollback", { generation: 1 })).toMatchObject({ generation: 3 });
  await sim.pass(5 * SECOND);
  expect(events).toMatchObject([
    ["belay.restored", { source: "guard", problem: { code: "undone-by-hand" } }],
    ["belay.applied", { source: "guard", generation: 2 }],
    ["belay.applied", { source: "rollback", generation: 3 }],
  ]);
});

test.each([
  ["confirm", "confirmed", "belay.applied"],
  ["rollback", "rolled-back", "belay.restored"],
])(
  "%s decides the daemon's own change, while a long sync has returned early",
  async (method, outcome, event) => {
    const { sim, call, events, children } = await start();
    sim.controller.serve(LOCKOUT);
    const began = sim.now;
    expect(await call("sync")).toEqual({ outcome: "running" });
    expect(sim.now - began).toBeLessThan(20 * SECOND);
    expect(await call(method)).toMatchObject({ outcome, source: "controller" });
    await sim.pass(SECOND);
    expect(events[0]).toMatchObject([event, { source: "controller" }]);
    expect(children()).toBe(0);
  },
);

test("a flood of slow calls starts one process, and holds up no decision", async () => {
  const { sim, router, ask, call, finish, children, guard } = await start();
  await guard();
  sim.controller.intercept("checksum", faults.hang());
  const flood = Promise.all(Array.from({ length: 30 }, () => ask("doctor")));
  await sim.pass(SECOND);
  expect(children()).toBe(2);
  const began = sim.now;
  expect(await call("rollback")).toMatchObject({ outcome: "rolled-back" });
  expect(sim.now - began).toBeLessThan(3 * SECOND);
  const [first, ...others] = await finish(flood);
  expect(first).toHaveProperty("checks");
  for (const other of others) expect(other).toMatchObject({ problem: { code: "busy" } });
  expect(router.disk.list("/tmp/belay").filter((name) => name.startsWith("call"))).toEqual([]);
});

test("a change whose process died is announced as restored", async () => {
  const { sim, router, events, guard } = await start();
  await guard();
  [...router.processes.values()].findLast((each) => each.running)?.kill();
  await sim.pass(10 * SECOND);
  expect(events).toMatchObject([["belay.restored", { problem: { code: "interrupted" } }]]);
});

test("online and offline are sent only when the state changes", async () => {
  const { sim, router, events } = await start();
  await sim.pass(10 * MINUTE);
  router.link.fault = "refuse";
  await sim.pass(10 * MINUTE);
  router.link.fault = "portal";
  await sim.pass(10 * MINUTE);
  router.link.fault = undefined;
  await sim.pass(30 * MINUTE);
  expect(events).toMatchObject([
    ["belay.offline", { problem: { code: "unreachable" } }],
    ["belay.online", {}],
  ]);
});

test("join registers, and no reply holds a secret", async () => {
  const { sim, router, call } = await start();
  const { secret } = sim.controller.registration;
  const joined = await call("join", { url: sim.url.replace("//", "//me:hunter2@"), secret });
  expect(joined).toMatchObject({ url: sim.url, daemonRunning: true });
  router.disk.put("/etc/config/extra", "config extra 'one'\n\toption password 'hunter2'\n");
  const replies = [joined];
  for (const method of ["status", "history", "diff", "doctor", "health", "sync"])
    replies.push(await call(method));
  const text = JSON.stringify(replies);
  expect(text).toContain("***");
  for (const hidden of [secret, "hunter2", sim.controller.devices[0].key])
    expect(text).not.toContain(hidden);
});

test("a reply too long for ubus is refused, with the command to run", async () => {
  const { router, call } = await start();
  router.disk.put(
    "/etc/config/system",
    `config system 'system'\n\toption hostname '${"x".repeat(400_000)}'\n`,
  );
  expect(await call("diff")).toMatchObject({
    problem: { code: "over-limit", message: expect.stringContaining("belay diff") },
  });
});

test("the ACL names every method once, and lets a reader change nothing", () => {
  const path = "packaging/luci/files/usr/share/rpcd/acl.d/luci-app-belay.json";
  const { read, write } = JSON.parse(readFileSync(path, "utf8"))["luci-app-belay"];
  expect(write.ubus.belay.toSorted()).toEqual(["confirm", "join", "rollback", "sync"]);
  expect([...read.ubus.belay, ...write.ubus.belay].sort()).toEqual(Object.keys(SIGNATURES).sort());
});
