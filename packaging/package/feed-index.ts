import { createHash } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { formatPublicKey, formatSignature, type SecretKey } from "../../agent/usign/formats.ts";
import { publicKeyOf, sign } from "../../agent/usign/signing.ts";
import { filesIn } from "../build/compile.ts";
import { publish } from "../build/folders.ts";
import { run } from "../build/run.ts";
import { gzip } from "./tar.ts";

/** Makes `folder` an opkg feed of every package in it, whichever run built that. */
export async function writeIndex(folder: string, key: SecretKey | undefined): Promise<void> {
  const stanzas = await Promise.all(filesIn(folder, /\.ipk$/).map(stanzaOf));
  const index = Buffer.from(padForUsign(stanzas.join("")));
  const write = (name: string, content: Buffer | string): Promise<void> =>
    publish(join(folder, name), Buffer.from(content), 0o644);
  // An earlier signature is of an earlier index.
  rmSync(join(folder, "Packages.sig"), { force: true });
  await write("Packages", index);
  await write("Packages.gz", gzip(index));
  if (key === undefined) return;
  await write("Packages.sig", formatSignature(sign(index, key)));
  await write(`${key.id}.pub`, formatPublicKey(publicKeyOf(key)));
}

/** Old releases of usign hash a message wrongly when it ends at these two places in a block. */
export function padForUsign(index: string): string {
  return [110, 111].includes((64 + Buffer.byteLength(index)) % 128) ? `${index}\n\n` : index;
}

async function stanzaOf(path: string): Promise<string> {
  const extract = 'tar -xzOf "$0" ./control.tar.gz | tar -xzOf - ./control';
  const control = await run(["sh", "-c", extract, path]).catch(() => {
    throw new Error(`${path} is not a package; remove it`);
  });
  const bytes = readFileSync(path);
  const sum = createHash("sha256").update(bytes).digest("hex");
  const fields = `Filename: ${basename(path)}\nSize: ${bytes.length}\nSHA256sum: ${sum}\n`;
  return `${control.replace(/^(?=Description:)/m, () => fields)}\n`;
}
