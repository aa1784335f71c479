import { gzipSync } from "node:zlib";
import { expect, test, vi } from "vitest";
import { SampleQueue } from "../../../agent/health/sending/queue.ts";
import { startHealthReporter } from "../../../agent/health/sending/reporter.ts";
import type { Problem } from "../../../agent/problems/problem.ts";
import { JOURNAL, NEXT_RECORD } from "../../../agent/store/paths.ts";
import { FileError } from "../../../agent/world/files.ts";
import type { HttpRequest, HttpResult } from "../../../agent/world/http.ts";
import { MemoryFiles } from "../../lab/memory-files.ts";
import { Bench, settingsOf } from "./bench.ts";

const UUID = "ab".repeat(16);
const JOINED = ["url https://wisp.example", `uuid ${UUID}`, "key s3cret+"];
const OFFLINE: HttpResult = { kind: "failure", cause: "connect", detail: "refused" };

function reply(status: number, body = "", headers = {}): HttpResult {
  return {
    kind: "reply",
    status,
    headers: new Map(Object.entries(headers)),
    body: Buffer.from(body),
  };
}

/** With the bench's randomness, samples fall at 5 s and then exactly on the interval. */
function start(controller = JOINED, monitoring: string[] = []) {
  const bench = new Bench();
  const state = {
    settings: settingsOf(controller, monitoring),
    /** Undefined for a server that never answers. */
    answer: (): HttpResult | undefined => reply(200),
    cancelled: 0,
  };
  const posts: { at: number; time: string | null; current: boolean; request: HttpRequest }[] = [];
  const reports: (Problem | undefined)[] = [];
  const http = {
    request(request: HttpRequest) {
      const query = new URL(request.url).searchParams;
      const at = bench.clock.monotonic() / 1000;
      posts.push({ at, time: query.get("time"), current: query.has("current"), request });
      const answer = state.answer();
      const result = new Promise<HttpResult>((resolve) => answer && resolve(answer));
      return { result, cancel: () => void state.cancelled++ };
    },
  };
  const files = new MemoryFiles();
  const link = { flap: (_action: string) => {} };
  const listen = (event, hear) => {
    link.flap = (action) => hear(event, { action });
    return () => {};
  };
  const ubus = { ...bench.world.ubus, listen };
  const world = { ...bench.world, http, files, ubus, releaseMemory: vi.fn() };
  const launch = () =>
    startHealthReporter(
      world,
      () => state.settings,
      (problem) => reports.push(problem),
    );
  const reporter = launch();
  const pass = async (seconds: number) => {
    await bench.clock.advance(seconds * 1000);
    await vi.dynamicImportSettled();
    await bench.clock.advance(0);
  };
  const times = () => posts.map(({ at }) => at);
  return { bench, state, posts, reports, reporter, pass, times, files, world, link, launch };
}

const OWN = "/tmp/belay/health";
const SHARED = "/tmp/openwisp/monitoring";

test("samples are posted after the boot delay and then on the interval", async () => {
  const { posts, reports, pass, times } = start([...JOINED, "cacert /ca.pem"]);
  await pass(700);
  expect(times()).toEqual([5, 305, 605]);
  expect(posts[0]?.request).toMatchObject({
    url: `https://wisp.example/api/v1/monitoring/device/${UUID}/?key=s3cret%2B&time=15-01-2027_00%3A00%3A05.000000&current=true`,
    body: expect.stringContaining('"type":"DeviceMonitoring"'),
    headers: { "Content-Type": "application/json" },
    trust: { verify: true, cacert: "/ca.pem" },
    timeout: 30_000,
  });
  expect(reports).toEqual([undefined, undefined, undefined]);
});

test("samples wait for registration, and are dated by the clock as it is when they go", async () => {
  const { bench, state, posts, reporter, pass } = start(JOINED.slice(0, 2));
  await pass(700);
  expect(posts).toEqual([]);
  bench.clock.wallOffset = Date.UTC(2027, 0, 31, 23, 55);
  state.settings = settingsOf(JOINED);
  reporter.settingsChanged();
  await pass(0);
  expect(posts.map(({ time, current }) => [time, current])).toEqual([
    ["31-01-2027_23:55:05.000000", false],
    ["01-02-2027_00:00:05.000000", false],
    ["01-02-2027_00:05:05.000000", true],
  ]);
});

test("a new interval applies to the wait under way, and sendNow samples at once", async () => {
  const { state, reporter, pass, times } = start();
  await pass(10);
  state.settings = settingsOf(JOINED, ["interval 15"]);
  reporter.settingsChanged();
  await pass(30);
  reporter.sendNow();
  await pass(16);
  expect(times()).toEqual([5, 20, 35, 40, 55]);
});

test("over a day offline gives capped retries, then a bounded backlog, in order and paced", async () => {
  const { state, posts, reporter, pass, times } = start();
  state.answer = () => OFFLINE;
  await pass(25 * 3600);
  const gaps = times()
    .slice(1)
    .map((at, index) => at - times()[index]);
  expect([gaps[0], gaps[1], Math.max(...gaps)]).toEqual([7.5, 15, 450]);
  posts.length = 0;
  state.answer = () => reply(200);
  reporter.settingsChanged();
  await pass(1);
  expect(posts).toHaveLength(10);
  await pass(3);
  expect(posts).toHaveLength(20);
  await pass(100);
  const dates = posts.map(({ time }) => time);
  expect(new Set(dates).size).toBe(289);
  expect(dates).toEqual(dates.toSorted());
  expect(posts.findIndex(({ current }) => current)).toBe(288);
});

test("a 400 drops that sample, and the server's reason is shown without the key", async () => {
  const { state, posts, reports, pass } = start();
  state.answer = () => reply(400, "bad\nload for s3cret+ at ?key=s3cret%2B");
  await pass(300);
  expect(posts).toHaveLength(1);
  expect(reports[0]?.message).toContain("HTTP 400: bad load for *** at ?key=***");
  state.answer = () => reply(200);
  await pass(10);
  expect([posts[1]?.current, reports.length, reports[1]]).toEqual([true, 2, undefined]);
});

test.each([
  [reply(403), "key-refused"],
  [reply(502), "controller-busy"],
  [reply(302), "not-controller"],
  [reply(200, "<html>Log in"), "not-controller"],
  [OFFLINE, "unreachable"],
])("a sample that is not taken is kept and sent again (%#)", async (answer, code) => {
  const { state, posts, reports, pass } = start();
  state.answer = () => (posts.length === 1 ? answer : reply(200));
  await pass(60);
  expect(reports.map((problem) => problem?.code)).toEqual([code, undefined]);
  // The same instant, but not the same microsecond, which would overwrite the first try.
  expect(posts.map(({ time }) => time)).toEqual([
    "15-01-2027_00:00:05.000000",
    "15-01-2027_00:00:05.000500",
  ]);
});

test("Retry-After holds whatever else happens, but only towards that server", async () => {
  const { state, reporter, pass, times } = start();
  state.answer = () => reply(429, "", { "retry-after": "800" });
  await pass(10);
  reporter.sendNow();
  reporter.settingsChanged();
  await pass(900);
  expect(times()).toEqual([5, 905]);
  state.settings = settingsOf([...JOINED, "url https://other.example"]);
  reporter.settingsChanged();
  await pass(0);
  expect(times()).toEqual([5, 905, 910]);
});

test("while RAM is short only the newest sample waits", async () => {
  const { bench, state, posts, reporter, pass } = start([]);
  bench.replies["system info"] = { memory: { total: 100, free: 9, available: 4 } };
  await pass(700);
  state.settings = settingsOf(JOINED);
  reporter.settingsChanged();
  await pass(0);
  expect(posts.map(({ time }) => time)).toEqual(["15-01-2027_00:10:05.000000"]);
});

test("a backlog is compressed and bounded, yet a huge newest sample is kept whole", async () => {
  const { bench, world, files, reporter, pass } = start();
  reporter.stop();
  await pass(1);
  const queue = new SampleQueue({
    ...world,
    clock: {
      monotonic: () => 9,
      wall: () => 9,
      after: (_, done) => {
        done();
        return () => {};
      },
    },
  });
  const json = (size: number) => JSON.stringify({ text: "é".repeat(size) });
  await queue.add(json(20_000), 1, false);
  await queue.add(json(700_000), 2, false);
  expect(files.stat(`${OWN}/1`)?.size).toBeLessThan(4096);
  for (const size of [20_000, 700_000]) {
    const sample = await queue.next();
    expect(sample?.json === json(size)).toBe(true);
    queue.remove(sample);
  }
  expect([queue.isEmpty, bench.log]).toEqual([true, []]);
});

test("the backlog and a Retry-After outlive a restart, and a damaged file is dropped alone", async () => {
  const { state, posts, reporter, pass, launch, files, bench } = start();
  state.answer = () => reply(503, "", { "retry-after": "800" });
  await pass(700);
  reporter.stop();
  files.put(`${OWN}/305000`, '{"type":');
  state.answer = () => reply(200);
  launch();
  await pass(250);
  expect(posts.slice(1).map(({ at, time }) => [at, time?.slice(11, 19)])).toEqual([
    [905, "00:00:05"],
    [905, "00:10:05"],
    [905, "00:11:45"],
  ]);
  expect(bench.log).toContainEqual(expect.stringContaining("305000"));
});

test("with /tmp full, samples still go", async () => {
  const { files, pass, times } = start();
  files.write = (path) => {
    throw new FileError("ENOSPC", path);
  };
  await pass(400);
  expect(times()).toEqual([5, 305]);
});

test("a server without the monitoring module is no problem, and is seldom asked", async () => {
  const { state, posts, reports, pass, bench, files } = start();
  state.answer = () => reply(404);
  await pass(86_400);
  expect(posts.length).toBeLessThan(45);
  expect(reports.filter(Boolean)).toEqual([]);
  expect(bench.log.filter((line) => line.includes("404"))).toHaveLength(1);
  expect(files.list(OWN).length).toBeLessThan(14);
});

test("other scripts' files go too, and only whole, plain ones of a sane size", async () => {
  const { files, posts, reporter, pass } = start();
  const put = (name: string, content) => files.write(`${SHARED}/${name}`, content, { mode: 0o644 });
  files.put("/etc/secret", "{}");
  files.put(`${SHARED}/link`, { link: "/etc/secret" });
  put(".hidden", "{}");
  put("000000_opensoho.json.gz", gzipSync('{"type":"radios"}'));
  put("bomb.gz", gzipSync(`{${" ".repeat(2 ** 21)}}`));
  put("huge", `{${" ".repeat(2 ** 20)}}`);
  put("half", '{"type":');
  put("31-12-2026_23:59:00.gz", gzipSync('{"type":"DeviceMonitoring"}'));
  put("15-01-2027_00:00:01", '{"type":"poe"}');
  await pass(5);
  await pass(1);
  put("half", '{"type":"late"}');
  await pass(70);
  reporter.lookForFiles();
  await pass(1);
  expect(posts.map(({ request, current }) => [JSON.parse(request.body).type, current])).toEqual([
    ["radios", false],
    ["DeviceMonitoring", false],
    ["poe", true],
    ["DeviceMonitoring", true],
    ["late", true],
  ]);
  expect(files.list(SHARED)).toEqual([".hidden", "link"]);
});

test("a flapping link gives one sample a minute, and a confirmed change one at once", async () => {
  const { link, files, reporter, pass, times } = start();
  await pass(10);
  for (let second = 0; second < 100; second++) {
    link.flap(second % 2 ? "ifup" : "ifdown");
    await pass(1);
  }
  await pass(30);
  reporter.lookForChange();
  await pass(10);
  files.put("/etc/belay/record", '{"generation":1}\n');
  reporter.lookForChange();
  await pass(10);
  expect(times()).toEqual([5, 13, 73, 133, 153]);
});

test("a link event waits until the change on trial is decided", async () => {
  const { link, files, pass, times } = start();
  await pass(10);
  for (const path of [JOURNAL, NEXT_RECORD]) files.put(path, "");
  link.flap("ifdown");
  await pass(20);
  files.remove(NEXT_RECORD);
  await pass(10);
  expect(times()).toEqual([5, 31]);
});

test("memory is given back after each sample, sent or only queued, but not in a change", async () => {
  const { state, world, files, pass } = start();
  await pass(10);
  expect(world.releaseMemory).toHaveBeenCalledTimes(1);
  state.answer = () => OFFLINE;
  await pass(600);
  expect(world.releaseMemory).toHaveBeenCalledTimes(2);
  for (const path of [JOURNAL, NEXT_RECORD]) files.put(path, "");
  await pass(300);
  expect(world.releaseMemory).toHaveBeenCalledTimes(2);
});

test("nothing is sent or kept while the old agent runs", async () => {
  const { files, reporter, pass, times } = start();
  files.put("/tmp/openwisp/unmanaged", { kind: "folder" });
  files.put("/proc/7/cmdline", "/bin/sh\0/usr/sbin/openwisp-config\0");
  files.put(`${SHARED}/14-01-2027_00:00:00`, "{}");
  reporter.lookForFiles();
  await pass(400);
  files.remove("/proc/7/cmdline");
  await pass(300);
  expect(times()).toEqual([605, 605]);
});

test("a fault in sending is logged, and the sample still goes", async () => {
  const { bench, state, posts, reports, pass } = start();
  state.answer = () => {
    if (posts.length === 1) throw new Error("out of memory");
    return reply(200);
  };
  await pass(310);
  expect(bench.log).toEqual([expect.stringContaining("out of memory")]);
  expect(reports).toEqual([undefined, undefined]);
});

test("stopping cancels the request under way and ends the sampling", async () => {
  const { state, posts, reporter, pass } = start();
  state.answer = () => undefined;
  await pass(6);
  reporter.stop();
  reporter.sendNow();
  await pass(1000);
  expect([posts.length, state.cancelled]).toEqual([1, 1]);
});
