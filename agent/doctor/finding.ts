import type { Problem } from "../problems/problem.ts";

export type CheckName =
  | "settings"
  | "dns"
  | "route"
  | "tls"
  | "clock"
  | "controller"
  | "document"
  | "storage"
  | "packages"
  | "ubus";

/** What one check saw. In the lists, anything but a problem stands for "all well". */
export interface Finding {
  /** What it is worth knowing when nothing failed, or why the check was skipped. */
  readonly detail: string;
  readonly skipped?: boolean;
  /** What keeps belay from its job. */
  readonly failures?: readonly Maybe[];
  readonly warnings?: readonly Maybe[];
}

export type Maybe = Problem | false | undefined;

export function skippedFor(cause: CheckName): Finding {
  return { skipped: true, detail: `the ${cause} check failed` };
}
