/** The router's standing, gathered from its files. Changes nothing, and needs no daemon. */
import { readNotice } from "../daemon/notice.ts";
import { type Entry, readEntries } from "../history/entries.ts";
import { readMoment } from "../local/schedule.ts";
import { CURES } from "../problems/catalog.ts";
import { explainError } from "../problems/explain.ts";
import type { Problem } from "../problems/problem.ts";
import { readSettings } from "../settings/read.ts";
import { withoutCredentials } from "../settings/url.ts";
import { readStaticStanding, type StaticStanding } from "../sources/static/standing.ts";
import { type Failure, readAttempt } from "../store/attempt.ts";
import {
  isPolled,
  type RecordHead,
  readHead,
  type Source,
  STATIC_DEVICE,
} from "../store/record.ts";
import { debtProblem, readDebt } from "../store/software.ts";
import { findOldAgent } from "../takeover/old-agent.ts";
import { isoTime } from "../text/time.ts";
import { type Pending, readPending } from "../transaction/countdown.ts";
import type { Files } from "../world/files.ts";
import type { World } from "../world/world.ts";

export interface LastChange {
  readonly time: string;
  readonly source: Source;
  readonly outcome: "applied" | "refused" | "rolled-back";
  readonly checksum: string | null;
}

/** Times are ISO 8601, in UTC. */
export interface Status {
  readonly daemon: { readonly running: boolean; readonly pid: number | null };
  readonly controller: {
    readonly url: string | null;
    readonly uuid: string | null;
    readonly registered: boolean;
  };
  /** Only with `source 'static'`. */
  readonly static?: StaticStanding;
  readonly lastContact: string | null;
  readonly lastChange: LastChange | null;
  /** Of the source's configuration that is in force. */
  readonly checksum: string | null;
  readonly pending: Pending | null;
  /** The change that waits for its moment. */
  readonly staged: { readonly at: string } | null;
  readonly problems: readonly (Problem & { readonly cure: string })[];
}

const ORPHANED: Problem = {
  code: "unrecovered",
  message: "a change is unconfirmed, and the process that made it is gone",
};

/** The record and the attempt know all but a local change that was undone; history has those. */
function lastChangeOf(
  head: RecordHead,
  failure: Failure | undefined,
  entry: Entry | undefined,
): LastChange | null {
  const { source = "controller", time = 0 } = head;
  const isLocalFailure =
    entry?.outcome === "rolled-back" && !isPolled(entry.source) && entry.source !== "initial";
  if (isLocalFailure && entry.time >= (failure?.time ?? 0)) {
    return {
      time: isoTime(entry.time),
      source: entry.source,
      outcome: entry.outcome,
      checksum: null,
    };
  }
  if (failure && (isPolled(source) || failure.time >= time)) {
    const wasWritten = failure.verdict === "blamed" || failure.verdict === "inconclusive";
    const outcome = wasWritten ? "rolled-back" : "refused";
    return {
      time: isoTime(failure.time),
      source: failure.uuid === STATIC_DEVICE ? "static" : "controller",
      outcome,
      checksum: failure.checksum,
    };
  }
  const checksum = (isPolled(source) && head.applied?.checksum) || null;
  return head.generation > 0 ? { time: isoTime(time), source, outcome: "applied", checksum } : null;
}

function readChanges(
  files: Pick<Files, "read">,
): Pick<Status, "lastChange" | "checksum"> & { problem?: Problem } {
  try {
    const head = readHead(files);
    const { failure } = readAttempt(files, head);
    const lastChange = lastChangeOf(head, failure, readEntries(files).at(-1));
    return { lastChange, checksum: head.applied?.checksum ?? null, problem: failure?.problem };
  } catch (error) {
    return { lastChange: null, checksum: null, problem: explainError(error) };
  }
}

function readStaged(files: Files): Status["staged"] {
  const at = readMoment(files);
  return at === undefined ? null : { at: isoTime(at) };
}

export function status(world: World, record: Pick<Files, "read"> = world.files): Status {
  const { files, clock } = world;
  const { settings, problems: settingsProblems } = readSettings((path) => files.read(path));
  const { url, uuid, key } = settings.controller;
  const { running, notice } = readNotice(files);
  const { problem: changeProblem, ...changes } = readChanges(record);
  const pending = readPending(world);
  const debt = pending ? undefined : readDebt(files);
  const signed =
    settings.belay.source === "static" ? readStaticStanding(files, settings) : undefined;
  const problems = [
    ...settingsProblems,
    pending === "orphaned" ? ORPHANED : undefined,
    findOldAgent(files),
    ...((running && notice?.problems) || []).filter(({ code }) => code !== "old-agent"),
    signed?.problem,
    changeProblem,
    debt && debtProblem(debt),
  ].filter((problem) => problem !== undefined);
  const distinct = new Map(problems.map((problem) => [problem.message, problem]));
  const contact = notice?.lastContact;
  return {
    daemon: { running, pid: (running && notice?.pid) || null },
    controller: {
      url: url ? withoutCredentials(url) : null,
      uuid: uuid ?? null,
      registered: Boolean(url && uuid && key),
    },
    ...(signed && { static: signed.standing }),
    // From the monotonic clock, so that it is right even if NTP stepped the wall clock since.
    lastContact: contact === undefined ? null : isoTime(clock.wall() - clock.monotonic() + contact),
    ...changes,
    pending: typeof pending === "object" ? pending : null,
    staged: readStaged(files),
    problems: [...distinct.values()].map((problem) => ({ ...problem, cure: CURES[problem.code] })),
  };
}
