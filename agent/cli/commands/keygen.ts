import { bytesToHex } from "@noble/hashes/utils.js";
import { Refusal } from "../../problems/problem.ts";
import { parentOf } from "../../store/paths.ts";
import { PRIVATE_FILE, saveFile } from "../../store/replace.ts";
import { shownPath } from "../../text/shown-path.ts";
import { formatPublicKey, formatSecretKey } from "../../usign/formats.ts";
import { publicKeyOf } from "../../usign/signing.ts";
import type { Invocation } from "../command.ts";

export function run({ launch, operands: [name = ""], print }: Invocation): number {
  const caller = launch.open(undefined);
  const { files } = caller;
  const base = name.replace(/\.(?:sec|pub)$/, "");
  const [secretPath, publicPath] = [`${base}.sec`, `${base}.pub`];
  for (const path of [secretPath, publicPath]) {
    if (files.stat(path) ?? files.readLink(path)) {
      throw new Refusal("bad-key", `${shownPath(path)} exists, and no key is ever overwritten`);
    }
  }
  const folder = parentOf(files.resolve(secretPath));
  if (!files.stat(folder))
    throw new Refusal("not-found", `there is no folder ${shownPath(folder)}`);
  const bytes = caller.entropy?.();
  if (!bytes) throw new Refusal("internal", "this host has no randomness that is fit for a key");

  const secret = { id: bytesToHex(bytes.subarray(32, 40)), seed: bytes.slice(0, 32) };
  const key = publicKeyOf(secret);
  saveFile(files, files.resolve(secretPath), formatSecretKey(secret, key), PRIVATE_FILE);
  saveFile(files, files.resolve(publicPath), formatPublicKey(key), { mode: 0o644 });
  print(
    { id: key.id, secretKey: secretPath, publicKey: publicPath },
    `Made key ${key.id}.\nKeep ${secretPath} to yourself, and name ${publicPath} in each router's trusted_key.\n`,
  );
  return 0;
}
