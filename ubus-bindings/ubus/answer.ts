import type { UbusTable } from "./bus.ts";
import type { Connection } from "./connection.ts";
import { decodeTable } from "./decode.ts";
import { encodeTable } from "./encode.ts";
import type { Endpoint } from "./endpoints.ts";
import { asUbusError, failureOf, Status, UbusError } from "./error.ts";
import { type Frame, MessageType } from "./frame.ts";

/** Told of failures that no caller waits for. Must not throw. */
export type Report = (error: UbusError) => void;

/** Hands an INVOKE to its endpoint and answers it, whatever the handler does. Never rejects. */
export async function answer(
  connection: Connection,
  { seq, peer, attributes }: Frame,
  endpoint: Endpoint | undefined,
  report: Report,
): Promise<void> {
  const { objid, method, data, noReply } = attributes;
  let status: number = Status.Ok;
  let reply: UbusTable | undefined;
  const reportFault = (error: unknown): void =>
    report(failureOf(`${endpoint?.subject}, handling ${method}`, error));

  try {
    if (!endpoint) throw new UbusError(Status.NotFound);
    if (method === undefined || !data) throw new UbusError(Status.InvalidArgument);
    reply = await endpoint.handle(method, decodeTable(data));
  } catch (error) {
    if (!(error instanceof UbusError)) reportFault(error);
    ({ status, data: reply } = asUbusError(error, Status.UnknownError));
  }
  if (noReply) return;

  try {
    if (reply) {
      const attributes = { objid, data: encodeTable(reply) };
      connection.write({ type: MessageType.Data, seq, peer, attributes });
    }
  } catch (error) {
    reportFault(error);
    status = Status.UnknownError;
  }
  connection.write({ type: MessageType.Status, seq, peer, attributes: { status, objid } });
}
