/** The three tests of a served document: who signed it, whom it is for, and how new it is. */
import { sha512 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { encodeText } from "../../../ubus-bindings/text.ts";
import { Refusal } from "../../problems/problem.ts";
import { cut, oneLine } from "../../text/cut.ts";
import type { Files } from "../../world/files.ts";
import { isFor, readAddress } from "./address.ts";
import type { Signed } from "./delivery.ts";
import type { Place } from "./place.ts";
import { readHighest, type Stamp } from "./serial.ts";
import { checkSignature } from "./signature.ts";

export const DOCUMENT_NAME = "the signed document";

/** Writes nothing, and parses nothing until the signature has held. Throws `Refusal`. */
export function admit(files: Files, place: Place, signed: Signed): Stamp {
  checkSignature(files, place.settings.belay.trusted_key, signed);
  const bytes = encodeText(signed.document);
  const { serial, devices } = readAddress(bytes, DOCUMENT_NAME);
  const stamp = { serial, sha512: bytesToHex(sha512(bytes)) };
  const highest = readHighest(files);
  // It was for this router when it was accepted, and may itself have changed the hostname since.
  if (stamp.sha512 === highest?.sha512) return stamp;
  if (!isFor(devices, place)) {
    const others = cut(oneLine(devices.join(", ")), 200);
    throw new Refusal(
      "wrong-device",
      `the document is for another device (${others}); this router is ${place.hostname}, ${place.mac}`,
    );
  }
  if (!highest || serial > highest.serial) return stamp;
  const fault =
    serial < highest.serial
      ? `is older than serial ${highest.serial}, which this router has accepted`
      : "has already been used for other content";
  throw new Refusal("old-serial", `the document's serial ${serial} ${fault}`);
}
