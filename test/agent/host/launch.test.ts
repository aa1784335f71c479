import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { connectUbus, startUbusd } from "../../lab/ubusd.ts";
import { until } from "../../lab/until.ts";
import { launchProgram, sandbox, useHost } from "./harness.ts";

const host = useHost();

test("uncaught errors are logged with their stack, and the program goes on", async () => {
  const { code, stdout, stderr } = await host.start(sandbox(), async ({ clock, sleep }) => {
    clock.after(1, function faultyTimer() {
      throw new TypeError("thrown");
    });
    void Promise.reject(new Error("rejected"));
    await Promise.reject(new Error("handled")).catch(() => {});
    await sleep(30);
    return "alive";
  }).ended;
  expect([code, stdout]).toEqual([0, '"alive"']);
  expect(stderr.trimEnd().split("\n")).toEqual([
    expect.stringMatching(/^belay: error: unexpected TypeError: thrown at faultyTimer/),
    expect.stringMatching(/^belay: error: unexpected Error: rejected at /),
  ]);
});

test("endless recursion is an exception, not a crash", async () => {
  const code = await host.run(sandbox(), ({ codeOf }) => {
    const dive = () => [dive()];
    return codeOf(dive);
  });
  expect(code).toBe("RangeError");
});

test("a command that can never finish ends with a message", async () => {
  const { code, stderr } = await host.start(sandbox(), () => new Promise(() => {})).ended;
  expect([code, stderr]).toEqual([1, expect.stringContaining("cannot happen")]);
});

test("timers never fire early, however long they are, and can be cancelled", async () => {
  const result = await host.run(sandbox(), async ({ clock, sleep }) => {
    const fired = [];
    for (const wait of [2 ** 32 + 1, Number.POSITIVE_INFINITY])
      clock.after(wait, () => fired.push(1));
    clock.after(1, () => fired.push(2))();
    const start = clock.monotonic();
    await sleep(20.5);
    return [fired, clock.monotonic() - start >= 20.5];
  });
  expect(result).toEqual([[], true]);
});

test("chance differs between runs, and addresses are bare", async () => {
  const script = ({ random, addresses }) => [random(), addresses()];
  const [first, addresses] = await host.run(sandbox(), script);
  expect((await host.run(sandbox(), script))[0]).not.toBe(first);
  expect(addresses).toContainEqual({
    device: "lo",
    family: "ipv4",
    address: "127.0.0.1",
    prefix: 8,
  });
});

test("all output reaches a slow reader", async () => {
  const { child, ended } = host.start(sandbox(), () => "x".repeat(2e6));
  child.stdout.pause();
  await sleep(300);
  child.stdout.resume();
  expect((await ended).stdout.length).toBe(2e6 + 2);
});

test("output that cannot be written makes the command fail", async () => {
  const root = sandbox();
  const wrapper = ["sh", "-c", 'ulimit -f 1; exec "$@" >"$0/out"', root];
  const { code, stderr } = await host.start(root, () => "x".repeat(5000), null, { wrapper }).ended;
  expect([code, stderr]).toEqual([1, "belay: cannot write the output: File too large\n"]);
});

test("without a syslog, each message is one line on standard error", async () => {
  const { stderr } = await host.start(sandbox(), ({ log }) => {
    log("warning", "a\nb\x1b[0m\x9b é 😀 \udcff");
  }).ended;
  expect(stderr).toBe("belay: warning: a\\nb\\x1b[0m\\x9b é 😀 \\xff\n");
});

test("logging goes on when nobody reads standard error", async () => {
  const { child, output } = host.start(sandbox(), ({ log }) => {
    for (let line = 0; line < 2000; line++) log("info", "x".repeat(1000));
    return "done";
  });
  child.stderr.pause();
  await until("the script to finish", () => output.stdout === '"done"');
});

// Node has no Unix datagram sockets.
test.skipIf(spawnSync("perl", ["-MSocket", "-e1"]).status !== 0)(
  "messages go to the syslog under the root, and not to standard error",
  async () => {
    const root = sandbox({ "/dev/keep": "" });
    const listen = `socket(S, AF_UNIX, SOCK_DGRAM, 0); bind(S, pack_sockaddr_un($ARGV[0])) or die;
      recv(S, $line, 999, 0); print $line`;
    const syslog = launchProgram(["perl", "-MSocket", "-e", listen, join(root, "dev/log")]);
    await until("the socket", () => fs.existsSync(join(root, "dev/log")));
    await host.run(root, ({ log }) => log("error", "hello"));
    const { stdout } = await syslog.ended;
    expect(stdout).toMatch(/^<27>\w{3} [ \d]\d \d\d:\d\d:\d\d belay\[\d+\]: hello$/);
  },
);

test.each(["var/run/ubus/ubus.sock", "var/run/ubus.sock"])(
  "a large ubus call goes through %s under a very long root",
  async (socket) => {
    const outer = sandbox();
    const root = join(outer, "long".repeat(40));
    fs.mkdirSync(root);
    fs.symlinkSync(root, join(outer, "short"));
    const ubusd = await startUbusd(join(outer, "short", socket));
    const service = connectUbus(join(outer, "short", socket));
    onTestFinished(() => {
      service.close();
      return ubusd.stop();
    });
    service.publish("mirror", { echo: { handle: (args) => args } });
    await until("the object", async () => (await service.list("*")).includes("mirror"));
    const length = await host.run(root, async ({ ubus }) => {
      return (await ubus.call("mirror", "echo", { text: "x".repeat(900_000) })).text.length;
    });
    expect(length).toBe(900_000);
  },
);

test("TextDecoder and TextEncoder agree with Node's", async () => {
  const edges = [0, 0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbb, 0xbf, 0xc1, 0xc2, 0xe0, 0xed, 0xef];
  const bytes = fc.array(fc.constantFrom(...edges, 0xf0, 0xf4, 0xf5), { maxLength: 6 });
  const units = fc.array(fc.constantFrom(0, 0x41, 0xe9, 0xd7ff, 0xd83d, 0xde00, 0xfeff));
  const input = {
    bytes: [[0xef, 0xbb, 0xbf, 0x41], ...fc.sample(bytes, { seed: 1, numRuns: 2000 })],
    texts: fc.sample(units, { seed: 1, numRuns: 200 }).map((list) => String.fromCharCode(...list)),
  };
  const convert = ({ TextDecoder, TextEncoder }, { bytes, texts }) => {
    const decode = (list, options) => {
      try {
        return new TextDecoder("utf-8", options).decode(Uint8Array.from([0, ...list]).subarray(1));
      } catch (error) {
        return error.name;
      }
    };
    return [
      bytes.map((list) => [decode(list), decode(list, { fatal: true, ignoreBOM: true })]),
      texts.map((text) => [...new TextEncoder().encode(text)]),
    ];
  };
  expect(await host.run(sandbox(), convert, input)).toEqual(convert(globalThis, input));
});
