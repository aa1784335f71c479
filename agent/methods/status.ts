/** The router's standing, gathered from its files. Changes nothing, and needs no daemon. */
import { readNotice } from "../daemon/notice.ts";
import { CURES } from "../problems/catalog.ts";
import { explainError } from "../problems/explain.ts";
import type { Problem } from "../problems/problem.ts";
import { readSettings } from "../settings/read.ts";
import { withoutCredentials } from "../settings/url.ts";
import { readAttempt } from "../store/attempt.ts";
import { readHead, type Source } from "../store/record.ts";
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
  readonly lastContact: string | null;
  readonly lastChange: LastChange | null;
  /** Of the controller's configuration that is in force. */
  readonly checksum: string | null;
  readonly pending: Pending | null;
  readonly problems: readonly (Problem & { readonly cure: string })[];
}

const ORPHANED: Problem = {
  code: "unrecovered",
  message: "a change is unconfirmed, and the process that made it is gone",
};

function isoTime(wall: number): string {
  return new Date(wall).toISOString().replace(/\.\d+/, "");
}

function readChanges(
  files: Files,
): Pick<Status, "lastChange" | "checksum"> & { problem?: Problem } {
  try {
    const head = readHead(files);
    const { failure } = readAttempt(files, head);
    const checksum = head.applied?.checksum ?? null;
    const { source = "controller", time = 0 } = head;
    if (failure && (source === "controller" || failure.time >= time)) {
      const wasWritten = failure.verdict === "blamed" || failure.verdict === "inconclusive";
      const outcome = wasWritten ? "rolled-back" : "refused";
      const when = { time: isoTime(failure.time), checksum: failure.checksum };
      return {
        checksum,
        problem: failure.problem,
        lastChange: { ...when, source: "controller", outcome },
      };
    }
    const own = source === "controller" ? checksum : null;
    const last = { time: isoTime(time), source, outcome: "applied", checksum: own } as const;
    return { checksum, problem: failure?.problem, lastChange: head.generation > 0 ? last : null };
  } catch (error) {
    return { checksum: null, lastChange: null, problem: explainError(error) };
  }
}

export function status(world: World): Status {
  const { files, clock } = world;
  const { settings, problems: settingsProblems } = readSettings((path) => files.read(path));
  const { url, uuid, key } = settings.controller;
  const { running, notice } = readNotice(files);
  const { problem: changeProblem, ...changes } = readChanges(files);
  const pending = readPending(world);
  const problems = [
    ...settingsProblems,
    pending === "orphaned" ? ORPHANED : undefined,
    ...((running && notice?.problems) || []),
    changeProblem,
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
    // From the monotonic clock, so that it is right even if NTP stepped the wall clock since.
    lastContact: contact === undefined ? null : isoTime(clock.wall() - clock.monotonic() + contact),
    ...changes,
    pending: typeof pending === "object" ? pending : null,
    problems: [...distinct.values()].map((problem) => ({ ...problem, cure: CURES[problem.code] })),
  };
}
