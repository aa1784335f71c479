import { md5Hex } from "../text/md5.ts";
import type { FileClaim, FileEntry, Owner } from "./ledger.ts";
import type { FileState } from "./step.ts";
import type { FileOwner, LiveExtra } from "./survey.ts";
import type { TargetFile } from "./target.ts";

export interface FilePlan {
  readonly after: FileState | undefined;
  readonly entry: FileEntry | undefined;
}

/** Plans one file that is not UCI, and that the owner wants or has set. */
export function planFile(
  live: LiveExtra,
  known: FileEntry | undefined,
  owner: Owner,
  newFileOwner: FileOwner,
): FilePlan {
  const entry = known ?? { path: live.path, former: live.state ?? null };
  const plan = (owner === "local" ? forLocal : forController)(live, entry);
  const { uid, gid } = live.state ?? entry.former ?? newFileOwner;
  return { after: plan.after && { uid, gid, ...plan.after }, entry: plan.entry };
}

/** Where `after` has no uid and gid, the file keeps its own. */
interface Decision {
  readonly after: TargetFile | FileState | undefined;
  readonly entry: FileEntry | undefined;
}

function forLocal({ path, state, wanted }: LiveExtra, { former, controller }: FileEntry): Decision {
  if (controller) {
    const hidden = wanted && { local: { ...claimOf(wanted), content: wanted.content } };
    return { after: state, entry: { path, former, controller, ...hidden } };
  }
  if (wanted) return { after: wanted, entry: { path, former, local: claimOf(wanted) } };
  return { after: former ?? undefined, entry: undefined };
}

function forController({ path, state, wanted }: LiveExtra, entry: FileEntry): Decision {
  const { former, controller, local } = entry;
  if (wanted) {
    // The local owner's content is about to leave the disk, so the ledger takes it over.
    const content = controller ? local?.content : state?.content;
    const hidden = local && content !== undefined && { local: { ...local, content } };
    return { after: wanted, entry: { path, former, controller: claimOf(wanted), ...hidden } };
  }
  if (local?.content === undefined) return { after: former ?? undefined, entry: undefined };
  const { content, ...claim } = local;
  return { after: { content, mode: claim.mode }, entry: { path, former, local: claim } };
}

function claimOf({ content, mode }: TargetFile): FileClaim {
  return { md5: md5Hex(content), mode };
}
