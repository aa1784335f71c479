/** What a signed document says of its own order and of whom it is for. No I/O. */
import { parseDocument } from "../../netjson/document/json.ts";
import { badDocument } from "../../netjson/document/values.ts";
import { decodeSavedText } from "../../text/saved-text.ts";

export interface Address {
  readonly serial: number;
  readonly devices: readonly string[];
}

export const ANY_DEVICE = "*";

/** Taken as it is written: no variable can choose a serial or a router. Throws `Refusal`. */
export function readAddress(bytes: Uint8Array, name: string): Address {
  const { belay } = parseDocument(decodeSavedText(bytes), name, []);
  const { serial, devices } = (belay ?? {}) as Partial<Address>;
  const isCounted = typeof serial === "number" && Number.isSafeInteger(serial) && serial >= 0;
  const isBound =
    Array.isArray(devices) &&
    devices.length > 0 &&
    devices.every((each) => typeof each === "string");
  if (isCounted && isBound) return { serial, devices };
  const lacks = [
    !isCounted && "belay.serial, a whole number that you raise with each edit",
    !isBound &&
      `belay.devices, a list of MAC addresses or hostnames, or ["${ANY_DEVICE}"] for any router`,
  ];
  throw badDocument(name, `a signed document needs ${lacks.filter(Boolean).join(", and ")}`);
}

/** Undefined unless the text is a MAC address, with colons, dashes or neither. */
export function macIn(text: string): string | undefined {
  return /^[\da-f]{2}(?:[:-]?[\da-f]{2}){5}$/i.test(text)
    ? text.replace(/[:-]/g, "").toLowerCase()
    : undefined;
}

export function isFor(
  devices: readonly string[],
  router: { mac: string; hostname: string },
): boolean {
  return devices.some(
    (device) =>
      device === ANY_DEVICE ||
      (device !== "" && device.toLowerCase() === router.hostname.toLowerCase()) ||
      (macIn(device) ?? "") === macIn(router.mac),
  );
}
