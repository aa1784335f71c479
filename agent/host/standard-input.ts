import host from "belay:host";
import { setReadHandler } from "qjs:os";

const STDIN = 0;

/** Reads to the end, or until there are `enough` bytes. */
export async function readStandardInput(enough: number): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  while (size < enough) {
    const chunk = host.read(STDIN);
    if (chunk === null) break;
    if (chunk) {
      chunks.push(chunk);
      size += chunk.length;
    } else {
      // Whoever shares the descriptor has made it non-blocking.
      await new Promise<void>((resolve) => setReadHandler(STDIN, resolve));
      setReadHandler(STDIN, null);
    }
  }
  const bytes = new Uint8Array(size);
  for (const chunk of chunks.reverse()) {
    size -= chunk.length;
    bytes.set(chunk, size);
  }
  return bytes;
}
