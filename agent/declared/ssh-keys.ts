import type { Input } from "../input/input.ts";
import type { Ledger } from "../plan/ledger.ts";
import { readState, tryResolve } from "../plan/router-view.ts";
import type { Target } from "../plan/target.ts";
import type { Files } from "../world/files.ts";

const AUTHORIZED_KEYS = "/etc/dropbear/authorized_keys";

function linesOf(text = ""): string[] {
  return text.split(/\r?\n/).filter(Boolean);
}

/** The target with `root.ssh_keys` as a file. Merging keeps the keys that were there first. */
export function withSshKeys(files: Files, { target, belay }: Input, ledger: Ledger): Target {
  const keys = belay.root?.ssh_keys?.map((key) => key.trim());
  if (!keys) return target;
  const path = tryResolve(files, AUTHORIZED_KEYS);
  const live = path ? readState(files, path) : undefined;
  const entry = ledger.files.find((each) => each.path === path);
  const first = belay.mode === "replace" ? undefined : entry ? entry.former : live;
  const base = target.files.get(AUTHORIZED_KEYS) ?? first;
  const lines = new Set([...linesOf(base?.content), ...keys]);
  const lost = entry?.controller
    ? 0
    : linesOf(live?.content).filter((line) => !lines.has(line)).length;
  const content = [...lines].map((line) => `${line}\n`).join("");
  return {
    ...target,
    files: new Map(target.files).set(AUTHORIZED_KEYS, { content, mode: 0o600 }),
    warnings: [
      ...(target.warnings ?? []),
      ...(lost ? [`${AUTHORIZED_KEYS} loses ${lost} of its lines`] : []),
    ],
  };
}
