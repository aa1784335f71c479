/** The change that an admitted document means on this router, and what will prove it. */
import { planDeclared } from "../../declared/plan.ts";
import { readSecret } from "../../declared/secrets.ts";
import type { BelayKey } from "../../netjson/document/belay-key.ts";
import { Refusal } from "../../problems/problem.ts";
import { firmwareId, type Read } from "../../router/firmware.ts";
import { readSettingsOrThrow } from "../../settings/read.ts";
import type { Try } from "../../store/attempt.ts";
import { formatRecord } from "../../store/record.ts";
import { type Change, nextHead, readAfter } from "../../transaction/change.ts";
import type { Probe } from "../../transaction/contact.ts";
import type { World } from "../../world/world.ts";
import { asDevice } from "../openwisp/client.ts";
import { probeOf } from "../openwisp/probe.ts";
import { DOCUMENT_NAME } from "./admit.ts";
import { readSignedInput } from "./document.ts";
import { type Place, placeOf } from "./place.ts";
import { staticProbe } from "./probe.ts";

/** The caller holds the transaction lock. Throws `Refusal`. */
export function planSigned(
  world: World,
  { settings }: Place,
  bytes: Uint8Array,
  attempt: Try,
): { change: Change; belay: BelayKey; notes: readonly string[]; probe: Probe } {
  const input = readSignedInput(bytes, DOCUMENT_NAME, (path) => readSecret(world.files, path));
  const { change, plan } = planDeclared(world, input, settings);
  const after = readAfter(world.files, change.steps);
  const head = nextHead(world, "static", change.steps);
  const { uuid, checksum } = attempt;
  const applied = { generation: head.generation, uuid, checksum, firmware: firmwareId(after) };
  const record = formatRecord({ ...head, applied }, plan.ledger);
  return {
    change: { ...change, origin: { source: "static", ...attempt }, record },
    belay: input.belay,
    notes: plan.notes,
    probe: probeAfter(world, after),
  };
}

/** Asks whatever the next poll would ask, so that no document can leave the router without a source. */
function probeAfter(world: World, after: Read): Probe {
  const { settings } = readSettingsOrThrow(after);
  if (settings.belay.source === "static")
    return staticProbe(world, placeOf(world, settings, after));
  const device = asDevice(settings.controller);
  if (device) return probeOf(world, device);
  throw new Refusal(
    "bad-settings",
    "the change would end the static source on a router that has not joined a controller",
  );
}
