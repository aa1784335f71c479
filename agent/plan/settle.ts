// An anonymous section is recognised by what the file and the ledger hold. When it is paired with
// an unmanaged section, the merge records nothing of that, and may itself remove the grounds for
// the pairing. The next apply would then pair it differently, so that one is planned here too.

import type { UciSection } from "../../ubus-bindings/uci/model.ts";
import { sameSettings } from "./compare.ts";
import { type Draft, draftSections, loadDraft, type SavedDraft, saveDraft } from "./draft.ts";
import { type Merge, mergeSections } from "./merge.ts";

/** Keeps the work linear. The last merge stands, settled or not. */
const MOST_MERGES = 8;

export interface Merged {
  readonly draft: Draft;
  /** What the file is to hold. */
  readonly sections: UciSection[];
  readonly saved: SavedDraft;
  /** The names of wanted sections that were left alone as unmanaged. */
  readonly spared: readonly string[];
}

interface Start {
  readonly sections: readonly UciSection[];
  readonly saved: SavedDraft | undefined;
}

/** Merges until one more merge would change nothing. Nearly always the first does that. */
export function mergeUntilSettled(name: string, start: Start, merge: Merge): Merged {
  let merged = mergeOnce(name, start, merge);
  const named = new Set(merge.wanted.flatMap((each) => (each.anonymous ? [] : each.name)));
  if (merged.spared.every((section) => named.has(section))) return merged;
  const sparedAtFirst = new Set(merged.spared);
  for (let merges = 1; merges < MOST_MERGES; merges++) {
    const next = mergeOnce(name, merged, merge);
    if (isSame(name, merged, next)) break;
    // A section that an earlier round added was not left alone.
    merged = { ...next, spared: next.spared.filter((section) => sparedAtFirst.has(section)) };
  }
  return merged;
}

function mergeOnce(name: string, { sections, saved }: Start, merge: Merge): Merged {
  const draft = loadDraft(name, sections, saved);
  const spared = mergeSections(draft, merge);
  return { draft, spared, sections: draftSections(draft), saved: saveDraft(draft) };
}

function isSame(name: string, a: Merged, b: Merged): boolean {
  return (
    sameSettings({ name, sections: a.sections }, { name, sections: b.sections }) &&
    JSON.stringify(a.saved) === JSON.stringify(b.saved)
  );
}
