import { expect, test } from "vitest";
import type { StreamEvents } from "../../../ubus-bindings/ubus/bus.ts";
import { MessageType } from "../../../ubus-bindings/ubus/frame.ts";
import { describeShared, sharedRows } from "../../lab/shared-data.ts";
import { Broker } from "../../lab/ubusd/broker.ts";
import { bytesOf, EXCHANGES, type Exchange, frameOf, hexOf, wholeFrames } from "./recordings.ts";

const HUNG_UP = "";

/** The ids that the real ubusd made up, in order. */
function idsOf(exchange: Exchange): number[] {
  const ids = wholeFrames(exchange)
    .filter(({ from }) => from === "ubusd")
    .map(frameOf)
    .flatMap(({ type, peer, attributes }) => {
      if (type === MessageType.Hello) return [peer];
      return type === MessageType.Data ? [attributes.objid, attributes.objtype] : [];
    });
  return [...new Set(ids)].filter((id) => id !== undefined);
}

/** What the stand-in sends on each connection when it gets what the real one got. */
function replay(exchange: Exchange): Map<string, string[]> {
  const ids = idsOf(exchange);
  const start = () => new Broker(() => ids.shift() ?? 0);
  const sent = new Map<string, string[]>();
  const ends = new Map<string, StreamEvents>();
  let broker = start();
  for (const { from, conn, hex, closed } of exchange.frames) {
    const log = sent.get(conn) ?? [];
    if (!sent.has(conn)) {
      const write = (bytes: Uint8Array) => log.push(hexOf(bytes));
      ends.set(conn, broker.accept({ write, close: () => log.push(HUNG_UP) }));
      sent.set(conn, log);
    }
    if (from === "client" && closed) ends.get(conn)?.closed();
    else if (from === "client") ends.get(conn)?.data(bytesOf(hex));
    else if (closed && exchange.name.startsWith("restart")) {
      log.push(HUNG_UP);
      broker = start();
    }
  }
  return sent;
}

describeShared("the stand-in ubusd answers as the real one did", EXCHANGES, () => {
  // It has no access lists.
  const exchanges = sharedRows<Exchange>(EXCHANGES).filter(({ name }) => !name.startsWith("acl"));

  test.each(exchanges)("$name", (exchange) => {
    const expected = new Map<string, string[]>();
    for (const { from, conn, hex } of exchange.frames) {
      if (from === "ubusd") expected.set(conn, [...(expected.get(conn) ?? []), hex]);
    }
    expect(replay(exchange)).toEqual(expected);
  });
});
