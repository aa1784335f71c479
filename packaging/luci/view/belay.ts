/** The daemon's ubus object, typed by the methods behind it. */
import type { RoundResult } from "../../../agent/daemon/notice.ts";
import type { Diff } from "../../../agent/methods/diff.ts";
import type { Diagnosis } from "../../../agent/methods/doctor.ts";
import type { History } from "../../../agent/methods/history.ts";
import type { Joined } from "../../../agent/methods/join.ts";
import type { Status } from "../../../agent/methods/status.ts";
import { CallError, call, type Trouble } from "./ubus.ts";

/** A result as it arrives: what was null may be missing. */
export type Sent<T> = T extends null
  ? null | undefined
  : T extends object
    ? { readonly [Key in keyof T]: Sent<T[Key]> }
    : T;

const RUNNING: Trouble = {
  message: "belay is still at work on this.",
  cure: "The outcome will show under Management and Problems.",
  mild: true,
};

/** Rejects for a refusal, and for work that outlasts the call. */
async function ask<Result>(method: string, args?: object): Promise<Sent<Result>> {
  const reply = await call<{ problem?: Trouble; outcome?: string }>("belay", method, args);
  if (reply.problem) throw new CallError(reply.problem);
  if (reply.outcome === "running") throw new CallError(RUNNING);
  return reply as Sent<Result>;
}

interface Outcome {
  readonly outcome: string;
}

export const belay = {
  status: (): Promise<Sent<Status>> => ask<Status>("status"),
  history: (): Promise<Sent<History>> => ask<History>("history"),
  diff: (a?: number, b?: number): Promise<Sent<Diff>> => ask<Diff>("diff", { a, b }),
  doctor: (): Promise<Sent<Diagnosis>> => ask<Diagnosis>("doctor"),
  sync: (force: boolean): Promise<Sent<RoundResult>> => ask<RoundResult>("sync", { force }),
  confirm: (): Promise<Outcome> => ask<Outcome>("confirm"),
  rollback: (generation?: number): Promise<Outcome> => ask<Outcome>("rollback", { generation }),
  join: (url: string, secret?: string): Promise<Sent<Joined>> =>
    ask<Joined>("join", { url, secret }),
};
