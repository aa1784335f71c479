import { createPublicKey, verify as nodeVerify } from "node:crypto";
import { expect, test } from "vitest";
import * as formats from "../../../agent/usign/formats.ts";
import { publicKeyOf, sign, verify } from "../../../agent/usign/signing.ts";

const secret = { id: "00f1e2d3c4b5a697", seed: Uint8Array.from({ length: 32 }, (_, at) => at) };
const trusted = publicKeyOf(secret);
const message = Buffer.from("Package: belay\n");
const signature = sign(message, secret);
const secretFile = formats.formatSecretKey(secret, trusted);
const publicFile = formats.formatPublicKey(trusted);
const bytesOf = (file) => Buffer.from(file.split("\n")[1], "base64");

function altered(file, at) {
  const bytes = bytesOf(file);
  bytes[at] ^= 1;
  return `untrusted comment: altered\n${bytes.toString("base64")}\n`;
}

test("the files hold a tag, the key's id and plain Ed25519, which OpenSSL accepts", () => {
  const [key, signed] = [publicFile, formats.formatSignature(signature)].map(bytesOf);
  for (const bytes of [key, signed]) expect(bytes.toString("hex", 0, 10)).toBe(`4564${secret.id}`);
  const jwk = { kty: "OKP", crv: "Ed25519", x: key.toString("base64url", 10) };
  const theirs = createPublicKey({ format: "jwk", key: jwk });
  expect(nodeVerify(null, message, theirs, signed.subarray(10))).toBe(true);
});

test("each file reads back, also with a BOM, CRLF or no comment", () => {
  expect(formats.parseSecretKey(secretFile)).toEqual(secret);
  expect(formats.parseSignature(formats.formatSignature(signature))).toEqual(signature);
  const saved = [
    publicFile,
    `\ufeff${publicFile.replaceAll("\n", "\r\n")}`,
    publicFile.split("\n")[1],
  ];
  expect(saved.map(formats.parsePublicKey)).toEqual([trusted, trusted, trusted]);
});

test("only the very message, signed by a trusted key, is valid", () => {
  const impostor = publicKeyOf({ ...secret, seed: new Uint8Array(32) });
  expect(verify(message, signature, [impostor, trusted])).toBe("valid");
  expect(verify(message.subarray(1), signature, [trusted])).toBe("mismatch");
  expect(verify(message, signature, [impostor])).toBe("mismatch");
  expect(verify(message, signature, [{ ...trusted, id: "0".repeat(16) }])).toBe("unknown-key");
});

test("a weak key, or one that is no point of the curve, verifies nothing", () => {
  const { id } = secret;
  const neutral = Uint8Array.from({ length: 64 }, (_, at) => Number(at === 0));
  for (const key of [neutral.slice(0, 32), new Uint8Array(32).fill(0xff)]) {
    expect(verify(message, { id, signature: neutral }, [{ id, key }])).toBe("mismatch");
  }
});

test.for([
  ["this is not a usign secret key", ""],
  ["this is not a usign secret key", "<html>Not Found</html>"],
  ["this is not a usign secret key", altered(secretFile, 0)],
  ["this is a usign public key, not a secret key", publicFile],
  ["the secret key has a passphrase", altered(secretFile, 7)],
  ["the secret key is damaged", altered(secretFile, 50)],
])("a wrong file is refused: %s", ([reason, text]) => {
  expect(() => formats.parseSecretKey(text)).toThrow(reason);
});
