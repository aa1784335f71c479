import { EMPTY_LEDGER, isLedger, type Ledger } from "../plan/ledger.ts";
import type { World } from "../world/world.ts";
import { RECORD } from "./paths.ts";
import { parseObject } from "./state-folder.ts";

/**
 * The ledger in the record. A damaged one is set aside rather than allowed to stop all further
 * changes. Call this only under the transaction lock.
 */
export function loadLedger({ files, log }: World): Ledger {
  const text = files.read(RECORD);
  if (text === undefined) return EMPTY_LEDGER;
  const ledger = parseObject(text.slice(text.indexOf("\n") + 1));
  if (isLedger(ledger)) return ledger;
  files.rename(RECORD, `${RECORD}.damaged`);
  log("error", `${RECORD} is damaged, so former values are unknown; kept as ${RECORD}.damaged`);
  return EMPTY_LEDGER;
}
