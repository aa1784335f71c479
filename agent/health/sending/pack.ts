import { Gzip } from "fflate";
import type { Clock } from "../../world/clock.ts";
import { sleep } from "../../world/wait.ts";

/** The least that fflate works on at once: about 10 ms on x86. */
const STEP = 8192;

/** gzip in steps, between which timers and sockets get their turn. */
export async function pack(clock: Clock, bytes: Uint8Array): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  const gzip = new Gzip({ level: 1, mem: 0, mtime: 0 }, (chunk) => chunks.push(chunk));
  for (let at = 0; at < bytes.length; at += STEP) {
    gzip.push(bytes.subarray(at, at + STEP), at + STEP >= bytes.length);
    await sleep(clock, 1);
  }
  const packed = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let end = 0;
  for (const chunk of chunks) {
    packed.set(chunk, end);
    end += chunk.length;
  }
  return packed;
}
