/**
 * The agent's record of confirmed changes: two lines of JSON. The first is short and is all that
 * an idle poll parses; the second is the planner's ledger.
 */
import type { Ledger } from "../plan/ledger.ts";
import type { Files } from "../world/files.ts";
import { RECORD } from "./paths.ts";
import { FORMAT, parseObject, refuseLaterFormat } from "./state-folder.ts";

/** Those that the daemon asks, and whose failed tries it remembers. */
export type PolledSource = "controller" | "static";

/** Who made a change: one of those, or the command of that name. */
export type Source = PolledSource | "guard" | "rollback" | "local";

/** The polled configuration that was confirmed last. */
export interface Applied {
  readonly generation: number;
  /** The device that it was meant for, or `STATIC_DEVICE`. */
  readonly uuid: string;
  readonly checksum: string;
  readonly firmware: string;
}

export interface RecordHead {
  /** Counts confirmed changes from every source. 0 before the first. */
  readonly generation: number;
  readonly source?: Source;
  /** Wall time in milliseconds. */
  readonly time?: number;
  /** The UCI packages that the change wrote, and how many other files. */
  readonly packages?: readonly string[];
  readonly files?: number;
  /** Those of the packages that did not exist before. */
  readonly created?: readonly string[];
  readonly applied?: Applied | undefined;
}

/** A signed document is for no device that a controller knows. */
export const STATIC_DEVICE = "static";

export function isPolled(source: string | undefined): source is PolledSource {
  return source === "controller" || source === "static";
}

/** Bytes that hold the first line, unless a change wrote a great many packages. */
const USUAL_HEAD = 1024;

/** An unreadable record counts as none, so that the configuration is applied afresh. */
export function readHead(files: Pick<Files, "read">): RecordHead {
  const start = files.read(RECORD, USUAL_HEAD);
  const text = start === undefined || start.includes("\n") ? start : files.read(RECORD);
  const head = parseObject(text?.slice(0, text.indexOf("\n")));
  refuseLaterFormat(RECORD, head?.format);
  return typeof head?.generation === "number" ? (head as unknown as RecordHead) : { generation: 0 };
}

export function formatRecord(head: RecordHead, ledger: Ledger): string {
  return `${JSON.stringify({ format: FORMAT, ...head })}\n${JSON.stringify(ledger)}\n`;
}
