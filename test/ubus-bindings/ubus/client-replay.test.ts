import { setImmediate as settle } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import type { StreamEvents, UbusMethod } from "../../../ubus-bindings/ubus/bus.ts";
import { UbusClient } from "../../../ubus-bindings/ubus/client.ts";
import { Status, UbusError } from "../../../ubus-bindings/ubus/error.ts";
import {
  decodeFrame,
  encodeFrame,
  type Frame,
  MessageType,
} from "../../../ubus-bindings/ubus/frame.ts";
import { describeShared, sharedRows } from "../../lab/shared-data.ts";
import { after } from "./memory-bus.ts";
import { EXCHANGES, type Exchange, frameOf, hexOf, wholeFrames } from "./recordings.ts";

const isAnswer = ({ type }: Frame) => type === MessageType.Data || type === MessageType.Status;
const hex = (frame: Frame) => hexOf(encodeFrame(frame));

/**
 * The client in the place of the named recorded connections, one after the other. A request must
 * be one that libubus made, byte for byte but for its seq, and gets what the real ubusd replied.
 */
function replay(name: string, ...conns: string[]) {
  const exchange = sharedRows<Exchange>(EXCHANGES).find((row) => row.name === name);
  if (!exchange) throw new Error(`${EXCHANGES} has no row ${name}`);
  const recorded = { client: [] as Frame[], ubusd: [] as Frame[] };
  const answers: Frame[] = [];
  let socket: StreamEvents;
  const deliver = (frame: Frame) => queueMicrotask(() => socket.data(encodeFrame(frame)));

  function write(bytes: Uint8Array): void {
    const frame = decodeFrame(bytes);
    if (isAnswer(frame)) return void answers.push(frame);
    const at = recorded.client.findIndex((was) => hex({ ...was, seq: frame.seq }) === hex(frame));
    if (at < 0) throw new Error(`libubus never sent ${hex(frame)}`);
    const [request] = recorded.client.splice(at, 1);
    for (const reply of recorded.ubusd.filter(isAnswer)) {
      if (reply.seq === request?.seq) deliver({ ...reply, seq: frame.seq });
    }
  }

  const connect = (events: StreamEvents) => {
    const conn = conns.shift();
    const frames = wholeFrames(exchange).filter((frame) => frame.conn === conn);
    for (const side of ["client", "ubusd"] as const) {
      recorded[side] = frames.filter(({ from }) => from === side).map(frameOf);
    }
    socket = events;
    recorded.ubusd.splice(0, 1).forEach(deliver);
    return { write, close() {} };
  };

  const reports: number[] = [];
  const client = new UbusClient({ connect, after }, ({ status }) => reports.push(status));
  onTestFinished(() => client.close());
  return {
    client,
    reports,
    hangUp: () => socket.closed(),
    /** Delivers the recorded calls, and expects the very answers that libubus gave. */
    async expectSameAnswers(): Promise<void> {
      await settle();
      const calls = recorded.ubusd.filter((frame) => !isAnswer(frame));
      expect(calls).not.toEqual([]);
      calls.forEach(deliver);
      await settle();
      const objects = new Set(calls.map(({ attributes }) => attributes.objid));
      const expected = recorded.client.filter(
        (f) => isAnswer(f) && objects.has(f.attributes.objid),
      );
      expect(answers.splice(0).map(hex).sort()).toEqual(expected.map(hex).sort());
    },
  };
}

const BIG = { text: "x".repeat(70_000) };
const DEMO: Record<string, UbusMethod> = {
  echo: {
    signature: { text: "string", count: "int32", flag: "boolean", list: "array", extra: "table" },
    handle: (args) => args,
  },
  parts: { handle: () => undefined },
  none: { handle: () => undefined },
  fail: {
    handle: () => Promise.reject(new UbusError(Status.NotSupported, undefined, { error: "no" })),
  },
  later: { handle: () => undefined },
  big: { handle: () => BIG },
};

describeShared("the client does as libubus did with the real ubusd", EXCHANGES, () => {
  test("lists by path and by prefix", async () => {
    const { client } = replay("lookup", "caller");
    expect(await client.list("demo")).toEqual(["demo"]);
    expect(await client.list("demo*")).toEqual(["demo", "demo.two"]);
    expect(await client.list("demo.*")).toEqual(["demo.two"]);
    expect(await client.list("d*o")).toEqual([]);
  });

  test("calls, looking the object up once", async () => {
    const { client } = replay("invoke", "caller");
    const args = { text: "hi", count: 3, flag: true, list: [1, "a"], extra: { big: 2 ** 32 } };
    expect(await client.call("demo", "echo", args)).toEqual(args);
    expect(await client.call("demo", "none")).toEqual({});
  });

  test("merges a reply of several parts, and takes a large one", async () => {
    const parts = replay("invoke-multipart", "caller").client.call("demo", "parts");
    expect(await parts).toEqual({ part: 3 });
    expect(await replay("invoke-large-reply", "caller").client.call("demo", "big")).toEqual(BIG);
  });

  test("turns each status into an error, with any data that came first", async () => {
    const { client } = replay("invoke-errors", "caller");
    await expect(client.call("missing", "x")).rejects.toThrow("ubus call missing x: not found");
    await expect(client.call("demo", "missing")).rejects.toThrow("missing: method not found");
    await expect(client.call("demo", "fail")).rejects.toMatchObject({
      status: Status.NotSupported,
      data: { error: "no" },
    });
  });

  test("times out when the owner dies in mid-call", async () => {
    const { client } = replay("invoke-out-of-order", "caller");
    expect(await client.call("demo", "later")).toEqual({ late: true });
    await expect(client.call("demo", "later", {}, { timeout: 10 })).rejects.toThrow(/timed out/);
  });

  test.each(["invoke", "invoke-errors", "invoke-large-reply", "acl"])(
    "publishes and answers in %s",
    async (name) => {
      const owner = replay(name, "owner");
      owner.client.publish("demo", DEMO);
      await owner.expectSameAnswers();
    },
  );

  test("sends events", async () => {
    const { client } = replay("events", "sender");
    await client.send("demo.up", { interface: "lan" });
    await expect(client.send("ubus.mine", {})).rejects.toThrow("ubus.mine: permission denied");
  });

  test.each([
    ["events", "listener", "listen", "demo.*", ["demo.up", "exact"]],
    [
      "object-events",
      "listener",
      "listen",
      "ubus.object.*",
      ["ubus.object.add", "ubus.object.remove"],
    ],
    ["subscribe-notify", "subscriber", "subscribe", "demo", ["changed", "changed"]],
  ] as const)("hears and acknowledges in %s", async (name, conn, verb, what, events) => {
    const peer = replay(name, conn);
    const heard = vi.fn();
    peer.client[verb](what, heard);
    await peer.expectSameAnswers();
    expect(heard.mock.calls.map(([event]) => event)).toEqual(events);
    expect(peer.reports).toEqual([]);
  });

  test("is told what an access list forbids", async () => {
    const { client, reports } = replay("acl", "guest");
    expect(await client.call("demo", "echo")).toEqual({});
    await expect(client.call("demo", "none")).rejects.toThrow(/permission denied/);
    await expect(client.call("other", "echo")).rejects.toThrow(/permission denied/);
    client.publish("mine", DEMO);
    client.subscribe("demo", () => {});
    client.listen("demo.*", () => {});
    await expect(client.send("demo.up", {})).rejects.toThrow(/permission denied/);
    expect(reports).toEqual([Status.InvalidArgument, Status.NotFound, Status.PermissionDenied]);
  });

  test("calls and publishes again after a restart", async () => {
    const caller = replay("restart", "caller", "caller2");
    expect(await caller.client.call("demo", "none")).toEqual({});
    caller.hangUp();
    expect(await caller.client.call("demo", "none")).toEqual({});

    const owner = replay("restart", "owner", "owner2");
    owner.client.publish("demo", DEMO);
    await owner.expectSameAnswers();
    owner.hangUp();
    await new Promise<void>((resolve) => after(101, resolve));
    await owner.expectSameAnswers();
  });
});
