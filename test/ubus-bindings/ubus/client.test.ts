import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import type { StreamEvents, UbusTable } from "../../../ubus-bindings/ubus/bus.ts";
import { UbusClient } from "../../../ubus-bindings/ubus/client.ts";
import { encodeTable } from "../../../ubus-bindings/ubus/encode.ts";
import { Status, UbusError } from "../../../ubus-bindings/ubus/error.ts";
import {
  type Attributes,
  decodeFrame,
  encodeFrame,
  MessageType,
} from "../../../ubus-bindings/ubus/frame.ts";
import { connectUbus, startUbusd } from "../../lab/ubusd.ts";
import { after, MemoryBus } from "./memory-bus.ts";

const echo = { echo: { handle: (args: UbusTable) => args } };
const never = () => new Promise<undefined>(() => {});
const pass = (milliseconds = 0) => vi.advanceTimersByTimeAsync(milliseconds);
const failure = (promise: Promise<unknown>) => promise.then(() => "succeeded").catch((e) => e);
const HELLO = encodeFrame({ type: MessageType.Hello, seq: 0, peer: 5000, attributes: {} });

describe("with simulated time", () => {
  let bus: MemoryBus;
  let owner: UbusClient;
  let caller: UbusClient;

  beforeEach(() => {
    vi.useFakeTimers({ now: 0 });
    bus = new MemoryBus();
    owner = bus.client();
    caller = bus.client();
  });
  afterEach(() => void vi.useRealTimers());

  describe("calls", () => {
    test("nothing connects before the first use, and one connection serves all calls", async () => {
      expect(bus.attempts).toEqual([]);
      await Promise.all([caller.list("*"), caller.list("a")]);
      await caller.list("b");
      expect(bus.attempts).toHaveLength(1);
      expect(vi.getTimerCount()).toBe(0);
    });

    test("omitted members are left out at every depth, of that call's reply alone", async () => {
      owner.publish("demo", echo);
      await pass();
      const args = { big: { a: 1 }, list: [{ big: [1], bigger: 2 }], last: "big" };
      const lean = { list: [{ bigger: 2 }], last: "big" };
      expect(await caller.call("demo", "echo", args, { omit: ["big"] })).toEqual(lean);
      expect(await caller.call("demo", "echo", args)).toEqual(args);
    });

    test("without ubusd a call fails at once, says why, and leaves no timer", async () => {
      bus.stop();
      expect(await failure(caller.call("system", "board"))).toMatchObject({
        status: Status.ConnectionFailed,
        message: "ubus call system board: cannot reach ubusd (No such file or directory)",
      });
      expect(vi.getTimerCount()).toBe(0);
      bus.start();
      expect(await caller.list("*")).toEqual([]);
    });

    test("a call that is never answered ends at its deadline and disturbs no other", async () => {
      owner.publish("demo", { ...echo, hang: { handle: never } });
      await pass();
      const settled = vi.fn();
      void failure(caller.call("demo", "hang", {}, { timeout: 700 })).then(settled);
      await pass(699);
      expect(settled).not.toHaveBeenCalled();
      await pass(1);
      expect(settled.mock.lastCall?.[0]).toMatchObject({
        status: Status.Timeout,
        message: "ubus call demo hang: timed out after 700 ms",
      });
      expect(await caller.call("demo", "echo", { a: 1 })).toEqual({ a: 1 });
      expect(bus.attempts).toHaveLength(2);
    });

    test("pending calls fail as soon as ubusd stops", async () => {
      owner.publish("demo", { hang: { handle: never } });
      await pass();
      const result = failure(caller.call("demo", "hang"));
      await pass();
      bus.stop();
      expect((await result).message).toBe("ubus call demo hang: ubusd hung up");
    });

    test("a service that restarted under a new id is found again", async () => {
      owner.publish("demo", echo);
      await pass();
      await caller.call("demo", "echo");
      owner.close();
      bus.client().publish("demo", { echo: { handle: () => ({ second: true }) } });
      await pass();
      expect(await caller.call("demo", "echo")).toEqual({ second: true });
    });

    test("a service's own 'not found' does not run the method twice", async () => {
      const handle = vi.fn(() => Promise.reject(new UbusError(Status.NotFound)));
      owner.publish("demo", { ...echo, get: { handle } });
      await pass();
      await caller.call("demo", "echo");
      expect((await failure(caller.call("demo", "get"))).status).toBe(Status.NotFound);
      expect(handle).toHaveBeenCalledOnce();
    });

    test("a wildcard in a call's object reaches no other object", async () => {
      owner.publish("demo", echo);
      await pass();
      expect((await failure(caller.call("de*", "echo"))).status).toBe(Status.NotFound);
    });

    test("arguments over 1 MiB are refused here, so that ubusd does not hang up", async () => {
      owner.publish("demo", echo);
      const error = await failure(owner.call("demo", "echo", { text: "x".repeat(2 ** 20) }));
      expect(error.message).toBe("ubus call demo echo: the message is larger than 1 MiB");
      expect(bus.ends.size).toBe(1);
    });

    test("sequence numbers wrap around without taking one that is still in use", async () => {
      let release = (_: UbusTable) => {};
      owner.publish("demo", { slow: { handle: () => new Promise((done) => (release = done)) } });
      const slow = owner.call("demo", "slow");
      for (let count = 0; count < 2 ** 16; count++) await owner.list("none");
      release({ late: true });
      expect(await slow).toEqual({ late: true });
    });

    test("closing fails pending and later calls, and stops everything", async () => {
      owner.publish("demo", { hang: { handle: never } });
      const pending = failure(owner.call("demo", "hang"));
      await pass();
      owner.close();
      owner.listen("*", () => {});
      expect((await pending).message).toMatch(/the client is closed/);
      expect((await failure(owner.list("*"))).message).toMatch(/the client is closed/);
      expect([vi.getTimerCount(), bus.ends.size]).toEqual([0, 0]);
    });
  });

  describe("published objects", () => {
    test.each(["missing", "constructor", "__proto__"])("have no method %s", async (method) => {
      owner.publish("demo", echo);
      expect((await failure(owner.call("demo", method))).status).toBe(Status.MethodNotFound);
    });

    test.each([
      ["throws", () => JSON.parse("{")],
      ["rejects", () => Promise.reject("no")],
      ["returns too much", () => ({ text: "x".repeat(2 ** 20) })],
    ])("answer with an error, and report it, when a handler %s", async (_, handle) => {
      owner.publish("demo", { ...echo, bad: { handle } });
      expect((await failure(owner.call("demo", "bad"))).status).toBe(Status.UnknownError);
      expect(bus.reports).toEqual([expect.stringMatching(/^ubus publish demo, handling bad: ./)]);
      expect(await owner.call("demo", "echo", { a: 1 })).toEqual({ a: 1 });
    });

    test.each(Array.from({ length: 40 }, (_, turns) => turns))(
      "can be replaced %i microtasks after publishing",
      async (turns) => {
        const cancel = owner.publish("demo", echo);
        for (let turn = 0; turn < turns; turn++) await undefined;
        cancel();
        cancel();
        const cancelSecond = owner.publish("demo", { second: { handle: () => undefined } });
        expect(await owner.call("demo", "second")).toEqual({});
        cancelSecond();
        expect(await owner.list("*")).toEqual([]);
        expect(vi.getTimerCount()).toBe(0);
      },
    );

    test("take over a path when its holder leaves, having reported the clash once", async () => {
      caller.publish("demo", {});
      await pass();
      owner.publish("demo", echo);
      await pass(60_000);
      expect(bus.reports).toEqual(["ubus publish demo: invalid argument"]);
      caller.close();
      await pass(5000);
      expect(await bus.client().call("demo", "echo", { a: 1 })).toEqual({ a: 1 });
    });
  });

  describe("events and subscriptions", () => {
    test("a listener hears what matches, until it is cancelled", async () => {
      const heard = vi.fn();
      const cancel = owner.listen("net.*", heard);
      await owner.list("*");
      await caller.send("net.up", { n: 1 });
      await caller.send("other", { n: 2 });
      cancel();
      await caller.send("net.up", { n: 3 });
      expect(heard.mock.calls).toEqual([["net.up", { n: 1 }]]);
    });

    test("listeners that throw or reject keep no event from the others", async () => {
      const heard = vi.fn();
      owner.listen("e", () => JSON.parse("{"));
      owner.listen("e", vi.fn().mockRejectedValue(new Error("no")));
      owner.listen("e", heard);
      await pass();
      await caller.send("e", {});
      await caller.send("e", {});
      await pass();
      expect([heard.mock.calls.length, bus.reports.length]).toEqual([2, 4]);
    });

    test("a subscription waits for its object, and follows it through a restart", async () => {
      const heard = vi.fn();
      caller.subscribe("demo", heard);
      await pass(1000);
      for (const n of [1, 2]) {
        const cancel = owner.publish("demo", {});
        await pass(5000);
        await owner.notify("demo", "changed", { n });
        cancel();
      }
      await pass();
      expect(heard.mock.calls.map(([, data]) => data.n)).toEqual([1, 2]);
    });
  });

  describe("reconnecting", () => {
    test("backs off up to 5 s, and stops when nothing is left to restore", async () => {
      bus.stop();
      const cancel = owner.publish("demo", echo);
      await pass(17_000);
      expect(bus.attempts).toEqual([0, 100, 300, 700, 1500, 3100, 6300, 11_300, 16_300]);
      cancel();
      expect(vi.getTimerCount()).toBe(0);
    });

    test("restores objects, listeners and subscriptions, then keeps no timer", async () => {
      const heard = vi.fn();
      bus.stop();
      owner.publish("demo", echo);
      caller.listen("event", heard);
      caller.subscribe("demo", heard);
      for (const n of [1, 2]) {
        await pass(20_000);
        bus.start();
        await pass(10_000);
        expect(vi.getTimerCount()).toBe(0);
        await owner.send("event", { n });
        await owner.notify("demo", "notice", { n });
        expect(await caller.call("demo", "echo", { n })).toEqual({ n });
        bus.stop();
      }
      expect(heard.mock.calls.map(([name, { n }]) => name + n)).toEqual([
        "event1",
        "notice1",
        "event2",
        "notice2",
      ]);
    });

    test("a client that only calls sets no timer when ubusd goes", async () => {
      await caller.list("*");
      bus.stop();
      expect(vi.getTimerCount()).toBe(0);
    });
  });

  describe("a misbehaving ubusd", () => {
    test("garbage ends the connection, and the next one restores everything", async () => {
      owner.publish("demo", echo);
      await pass();
      for (const end of bus.ends) end.data(Buffer.from("HTTP/1.1 400 Bad Request\r\n"));
      expect(await caller.list("*")).toEqual([]);
      await pass(100);
      expect(await caller.list("*")).toEqual(["demo"]);
    });

    test("a frame that never ends costs one call, not all later ones", async () => {
      await caller.list("*");
      for (const end of bus.ends) end.data(Buffer.from("000200000000000000080000", "hex"));
      const first = failure(caller.list("*", { timeout: 50 }));
      await pass(50);
      expect((await first).status).toBe(Status.Timeout);
      expect(await caller.list("*")).toEqual([]);
    });

    test("a socket that never greets is given up and tried again", async () => {
      const connect = vi.fn(() => ({ write: vi.fn(), close: vi.fn() }));
      new UbusClient({ connect, after }).publish("demo", echo);
      await pass(30_100);
      expect(connect).toHaveBeenCalledTimes(2);
      expect(connect.mock.results[0]?.value.write).not.toHaveBeenCalled();
    });

    test("a write that throws fails the call as a lost connection", async () => {
      const client = scripted(() => {
        throw new Error("Broken pipe");
      });
      expect((await failure(client.list("*"))).message).toMatch(/cannot write .*Broken pipe/);
    });

    const half = encodeTable({ text: "x".repeat(2 ** 19) });
    test.each([
      ["is not blobmsg", [new Uint8Array(8)], Status.ParseError],
      ["adds up to over 1 MiB", [half, half], Status.NoMemory],
    ])("a reply that %s fails only its call", async (_, parts, status) => {
      const client = scripted(({ objpath }) =>
        objpath ? [{ objpath, objid: 2000 }] : parts.map((data) => ({ data })),
      );
      expect((await failure(client.call("demo", "get"))).status).toBe(status);
      expect(await client.list("demo")).toEqual(["demo"]);
    });
  });
});

/** A client whose every request gets these DATA frames and success, before `write` returns. */
function scripted(replies: (request: Attributes) => Attributes[]): UbusClient {
  const connect = (events: StreamEvents) => {
    events.data(HELLO);
    const write = (bytes: Uint8Array) => {
      const request = decodeFrame(bytes);
      for (const attributes of replies(request.attributes)) {
        events.data(encodeFrame({ ...request, type: MessageType.Data, attributes }));
      }
      events.data(encodeFrame({ ...request, type: MessageType.Status, attributes: { status: 0 } }));
    };
    return { write, close() {} };
  };
  return new UbusClient({ connect: vi.fn().mockImplementationOnce(connect), after });
}

test("over a Unix socket, a large reply crosses after ubusd starts late and after it restarts", async () => {
  const folder = mkdtempSync(join(tmpdir(), "ubus-"));
  const path = join(folder, "run/ubus.sock");
  const [owner, caller] = [connectUbus(path), connectUbus(path)];
  onTestFinished(() => {
    owner.close();
    caller.close();
    rmSync(folder, { recursive: true });
  });
  owner.publish("demo", echo);
  expect((await failure(caller.list("*"))).status).toBe(Status.ConnectionFailed);
  const args = { text: "x".repeat(1_000_000) };
  for (let run = 0; run < 2; run++) {
    const ubusd = await startUbusd(path);
    const reply = vi.waitFor(() => caller.call("demo", "echo", args), 20_000);
    expect(await reply.finally(ubusd.stop)).toEqual(args);
  }
});
