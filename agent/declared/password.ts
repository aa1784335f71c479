/** Root's password hash: one field of a file that is otherwise not belay's. */
import type { Ledger } from "../plan/ledger.ts";
import { PathRules } from "../plan/path-rules.ts";
import type { Plan } from "../plan/request.ts";
import { readState } from "../plan/router-view.ts";
import { sameState } from "../plan/step.ts";
import { Refusal } from "../problems/problem.ts";
import { readHead } from "../store/record.ts";
import { fileSteps } from "../transaction/change.ts";
import type { Files } from "../world/files.ts";

const SHADOW = "/etc/shadow";
const ROOT_FIELD = /^root:([^:\n]*)/m;
/** Earlier hashes that are kept for `belay rollback N`. */
const MOST_EARLIER = 32;

/** Sets a hash that has passed the schema, or with none gives the former one back. Throws `Refusal`. */
export function withPassword(files: Files, plan: Plan, hash: string | undefined): Plan {
  const held = plan.ledger.password?.held;
  if (hash === undefined) {
    // A password that somebody has set by hand since is theirs.
    return held ? edit(files, plan, (live) => [live === held.hash ? held.former : live]) : plan;
  }
  if (!ROOT_FIELD.test(files.read(SHADOW) ?? "")) {
    throw new Refusal("not-found", `${SHADOW} has no line for root, so its password cannot be set`);
  }
  return edit(files, plan, (live) => [hash, { hash, former: held?.former ?? live }]);
}

/** Undoes what later generations did to the hash. */
export function withPasswordOf(files: Files, plan: Plan, generation: number): Plan {
  const { held, earlier = [] } = plan.ledger.password ?? {};
  const hash = earlier.find(([replacedBy]) => replacedBy > generation)?.[1];
  if (hash === undefined) return plan;
  return edit(files, plan, () => [hash, held && { ...held, hash }]);
}

type Claim = NonNullable<Ledger["password"]>["held"];

function edit(files: Files, plan: Plan, decide: (live: string) => [string, Claim?]): Plan {
  const { ledger, notes } = plan;
  const path = new PathRules(files).resolve(SHADOW);
  if (ledger.files.some((entry) => entry.path === path && entry.controller)) {
    return { ...plan, notes: [...notes, `the controller sets ${SHADOW}, and wins`] };
  }
  const planned = fileSteps(plan.steps).find((step) => step.path === path);
  const before = readState(files, path);
  const base = planned ? planned.after : before;
  const live = ROOT_FIELD.exec(before?.content ?? "")?.[1];
  if (!base || live === undefined) return plan;

  const [hash, held] = decide(live);
  const after = { ...base, content: base.content.replace(ROOT_FIELD, () => `root:${hash}`) };
  const steps = plan.steps.filter((step) => step !== planned);
  if (!sameState(before, after)) steps.unshift({ kind: "file", path, before, after });
  const earlier = [...(ledger.password?.earlier ?? [])];
  if (hash !== live) earlier.push([readHead(files).generation + 1, live]);
  return {
    steps,
    ledger: { ...ledger, password: { held, earlier: earlier.slice(-MOST_EARLIER) } },
    notes: hash === live ? notes : [...notes, "root's password changes"],
  };
}
