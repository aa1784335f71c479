// A merge records nothing about the unmanaged sections that it spares, and may itself remove its
// grounds for sparing one: the name it went by, or the twin that an anonymous section was paired
// with. The next apply would then decide differently, so that one is planned here too.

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

/** Merges until one more merge would change nothing. With nothing unmanaged, the first does that. */
export function mergeUntilSettled(name: string, start: Start, merge: Merge): Merged {
  let merged = mergeOnce(name, start, merge);
  if (merge.unmanaged.isEmpty) return merged;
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
