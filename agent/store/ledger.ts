import { EMPTY_LEDGER, isLedger, type Ledger } from "../plan/ledger.ts";
import type { Files } from "../world/files.ts";
import type { World } from "../world/world.ts";
import { RECORD } from "./paths.ts";
import { parseObject } from "./state-folder.ts";

/** Undefined when the record is damaged. */
function parseLedger(text: string | undefined): Ledger | undefined {
  if (text === undefined) return EMPTY_LEDGER;
  const ledger = parseObject(text.slice(text.indexOf("\n") + 1));
  return isLedger(ledger) ? ledger : undefined;
}

/** For looking only. A damaged ledger reads as empty. */
export function readLedger(files: Pick<Files, "read">): Ledger {
  return parseLedger(files.read(RECORD)) ?? EMPTY_LEDGER;
}

/** The ledger's files. They come last, and are parsed without the far longer list of packages. */
export function readFileEntries(files: Pick<Files, "read">): Ledger["files"] {
  const text = files.read(RECORD) ?? "";
  const tail = parseObject(`{${text.slice(text.lastIndexOf('"files":['))}`);
  const short = { ...EMPTY_LEDGER, files: tail?.files };
  return (isLedger(short) ? short : readLedger(files)).files;
}

/**
 * For a change, under the transaction lock. A damaged ledger is set aside rather than allowed to
 * stop all further changes.
 */
export function loadLedger({ files, log }: World): Ledger {
  const ledger = parseLedger(files.read(RECORD));
  if (ledger) return ledger;
  files.rename(RECORD, `${RECORD}.damaged`);
  log("error", `${RECORD} is damaged, so former values are unknown; kept as ${RECORD}.damaged`);
  return EMPTY_LEDGER;
}
