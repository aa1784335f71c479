/** Whether a trusted key has signed these very bytes. They are not parsed here. */
import { encodeText } from "../../../ubus-bindings/text.ts";
import { Refusal } from "../../problems/problem.ts";
import { decodeSavedText } from "../../text/saved-text.ts";
import { type PublicKey, parsePublicKey, parseSignature, UsignError } from "../../usign/formats.ts";
import { readKeyFile } from "../../usign/key-file.ts";
import { verify } from "../../usign/signing.ts";
import type { Files } from "../../world/files.ts";
import type { Signed } from "./delivery.ts";

/** One unusable key does not shut the others out. */
export function readTrusted(
  files: Files,
  paths: readonly string[],
): { keys: PublicKey[]; faults: Refusal[] } {
  const faults: Refusal[] = [];
  const keys = paths.flatMap((path) => {
    try {
      return readKeyFile(files, path, parsePublicKey);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      faults.push(error);
      return [];
    }
  });
  return { keys, faults };
}

/** Throws `Refusal`. */
export function checkSignature(files: Files, paths: readonly string[], signed: Signed): void {
  const { keys, faults } = readTrusted(files, paths);
  const [keyFault] = faults;
  if (keyFault && keys.length === 0) throw keyFault;
  const fault = faultOf(signed, keys, keyFault ? ` (${keyFault.message})` : "");
  if (fault) throw new Refusal("bad-signature", fault);
}

function faultOf(
  { document, signature: file }: Signed,
  keys: readonly PublicKey[],
  aside: string,
): string | undefined {
  if (file === "") return "the document has no signature: the server has no .sig file beside it";
  try {
    const signature = parseSignature(decodeSavedText(encodeText(file)));
    const verdict = verify(encodeText(document), signature, keys);
    if (verdict === "valid") return undefined;
    if (verdict === "unknown-key")
      return `the document's signature is by key ${signature.id}, which is not a trusted_key${aside}`;
    // Only to name the cause: such a document is refused like any other.
    const converted = document.replace(/\r?\n/g, document.includes("\r\n") ? "\n" : "\r\n");
    return verify(encodeText(converted), signature, keys) === "valid"
      ? "the signature does not match: the document's line endings were changed after signing, as git's autocrlf does (mark it -text in .gitattributes)"
      : "the signature does not match the document: it was changed after signing, or only one of the two is uploaded yet";
  } catch (error) {
    if (!(error instanceof UsignError)) throw error;
    return `the document's .sig file is unusable: ${error.message}`;
  }
}
