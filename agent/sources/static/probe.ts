import { decodeText } from "../../../ubus-bindings/text.ts";
import { explainError } from "../../problems/explain.ts";
import type { Probe, ProbeResult } from "../../transaction/contact.ts";
import { Flag } from "../../world/wait.ts";
import type { World } from "../../world/world.ts";
import { admit } from "./admit.ts";
import type { Signed } from "./delivery.ts";
import { fetchDocument, fetchSignature } from "./fetch.ts";
import type { Place } from "./place.ts";

/**
 * Only a document that the router would accept counts, fetched whole on a fresh handle and checked
 * against the keys that are then on flash. It may be a newer one than the one on trial.
 */
export function staticProbe(world: World, place: Place): Probe {
  // A signature takes a small router a second or so, and the trial asks several times.
  let admitted: Signed | undefined;
  async function ask(stop: Flag): Promise<ProbeResult> {
    const asker = { world, stop, fresh: true };
    const reply = await fetchDocument(asker, place);
    if (!reply.ok) return reply;
    const answer = await fetchSignature(asker, place);
    if (!answer.ok) return answer;
    const signed = { document: decodeText(reply.value.body), signature: answer.value };
    if (signed.document !== admitted?.document || signed.signature !== admitted.signature) {
      admit(world.files, place, signed);
      admitted = signed;
    }
    return { ok: true };
  }
  return () => {
    const stop = new Flag();
    const result = ask(stop).catch(
      (error): ProbeResult => ({ ok: false, problem: explainError(error) }),
    );
    return { result, cancel: (): void => stop.set() };
  };
}
