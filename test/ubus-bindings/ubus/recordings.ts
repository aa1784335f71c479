import { decodeFrame, type Frame } from "../../../ubus-bindings/ubus/frame.ts";

export const EXCHANGES = "data/ubus/exchanges.jsonl";

export interface Exchange {
  name: string;
  frames: Recorded[];
}

export interface Recorded {
  from: "client" | "ubusd";
  conn: string;
  hex: string;
  closed?: boolean;
  partial?: boolean;
}

export function bytesOf(hex: string): Uint8Array {
  return new Uint8Array(Buffer.from(hex, "hex"));
}

export function hexOf(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString("hex");
}

export function frameOf({ hex }: Recorded): Frame {
  return decodeFrame(bytesOf(hex));
}

export function wholeFrames({ frames }: Exchange): Recorded[] {
  return frames.filter(({ closed, partial }) => !closed && !partial);
}
