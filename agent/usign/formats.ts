/** usign's files: a line of comment that nothing vouches for, then one line of base64. */
import { sha512 } from "@noble/hashes/sha2.js";
import { bytesToHex, concatBytes, hexToBytes } from "@noble/hashes/utils.js";

// The engine and Node both have these, though the language does not.
declare function atob(base64: string): string;
declare function btoa(binary: string): string;

/** Each `id` is 16 hex digits: usign's fingerprint, and the key's file name in a key folder. */
export interface PublicKey {
  readonly id: string;
  readonly key: Uint8Array;
}

export interface SecretKey {
  readonly id: string;
  readonly seed: Uint8Array;
}

export interface Signature {
  readonly id: string;
  readonly signature: Uint8Array;
}

/** The text is not what was asked for. The message never quotes it. */
export class UsignError extends Error {}

const SIZES = { "public key": 42, signature: 74, "secret key": 104 } as const;
type Kind = keyof typeof SIZES;

/** "Ed", which begins all three. */
const ALGORITHM = Uint8Array.of(0x45, 0x64);
/** "BK", no rounds of a password, and a salt that is therefore unused. */
const NO_PASSWORD = concatBytes(Uint8Array.of(0x42, 0x4b), new Uint8Array(4 + 16));

export function parsePublicKey(text: string): PublicKey {
  const bytes = decode("public key", text);
  return { id: bytesToHex(bytes.subarray(2, 10)), key: bytes.slice(10) };
}

export function parseSignature(text: string): Signature {
  const bytes = decode("signature", text);
  return { id: bytesToHex(bytes.subarray(2, 10)), signature: bytes.slice(10) };
}

export function parseSecretKey(text: string): SecretKey {
  const bytes = decode("secret key", text);
  if (bytes.subarray(4, 8).some((byte) => byte !== 0)) {
    throw new UsignError(
      "the secret key has a passphrase; sign with signify itself, or make a key without one",
    );
  }
  if (bytesToHex(bytes.subarray(24, 32)) !== bytesToHex(checksum(bytes.subarray(40)))) {
    throw new UsignError("the secret key is damaged");
  }
  return { id: bytesToHex(bytes.subarray(32, 40)), seed: bytes.slice(40, 72) };
}

export function formatPublicKey({ id, key }: PublicKey): string {
  return encode(`public key ${id}`, hexToBytes(id), key);
}

export function formatSignature({ id, signature }: Signature): string {
  return encode(`signed by key ${id}`, hexToBytes(id), signature);
}

/** The file holds the public half too. */
export function formatSecretKey({ id, seed }: SecretKey, { key }: PublicKey): string {
  const pair = concatBytes(seed, key);
  return encode(`private key ${id}`, NO_PASSWORD, checksum(pair), hexToBytes(id), pair);
}

function checksum(pair: Uint8Array): Uint8Array {
  return sha512(pair).subarray(0, 8);
}

function encode(comment: string, ...fields: Uint8Array[]): string {
  const base64 = btoa(String.fromCharCode(...concatBytes(ALGORITHM, ...fields)));
  return `untrusted comment: ${comment}\n${base64}\n`;
}

/** A BOM, CRLF, wrapped lines and a missing comment do no harm. */
function decode(kind: Kind, text: string): Uint8Array {
  const base64 = text.replace(/^\s*\S+[^\S\r\n]+\S.*/, "").replace(/\s+/g, "");
  const wellFormed = /^[A-Za-z\d+/]{1,140}={0,2}$/.test(base64) && base64.length % 4 === 0;
  const binary = wellFormed ? atob(base64) : "";
  const found = Object.entries(SIZES).find(([, size]) => size === binary.length)?.[0];
  if (found === undefined || !binary.startsWith("Ed")) {
    throw new UsignError(`this is not a usign ${kind}`);
  }
  if (found !== kind) throw new UsignError(`this is a usign ${found}, not a ${kind}`);
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}
