/** Plain Ed25519 over the whole message, as usign does it. */
import * as ed25519 from "@noble/ed25519";
import { sha512 } from "@noble/hashes/sha2.js";
import type { PublicKey, SecretKey, Signature } from "./formats.ts";

ed25519.hashes.sha512 = sha512;

/** "unknown-key": no trusted key has the signature's id. "mismatch": one has, but did not sign this. */
export type Verdict = "valid" | "unknown-key" | "mismatch";

export function publicKeyOf({ id, seed }: SecretKey): PublicKey {
  return { id, key: ed25519.getPublicKey(seed) };
}

/** The same key and message always give the same signature. */
export function sign(message: Uint8Array, { id, seed }: SecretKey): Signature {
  return { id, signature: ed25519.sign(message, seed) };
}

export function verify(
  message: Uint8Array,
  { id, signature }: Signature,
  trusted: readonly PublicKey[],
): Verdict {
  const candidates = trusted.filter((key) => key.id === id);
  if (candidates.length === 0) return "unknown-key";
  // The library's default rules accept weak keys, for which anyone can sign.
  const signed = ({ key }: PublicKey): boolean =>
    ed25519.verify(signature, message, key, { zip215: false });
  return candidates.some(signed) ? "valid" : "mismatch";
}
