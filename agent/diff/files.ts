import type { UciPackage } from "../../ubus-bindings/uci/model.ts";
import type { FileState } from "../plan/step.ts";
import { explainError } from "../problems/explain.ts";
import { packageAt, readPackage } from "../router/packages.ts";
import type { Difference } from "./difference.ts";
import { diffPackages } from "./packages.ts";
import { MASK } from "./secrets.ts";

/** A file as far as it is known. What is left out is not compared. */
type Known = Pick<FileState, "content"> & Partial<FileState>;

/** No file is an empty package. For a damaged one, gives where libuci stops. */
export function parseOrDamage(name: string, text: string | undefined): UciPackage | string {
  try {
    return readPackage({ read: () => text }, name) ?? { name, sections: [] };
  } catch (error) {
    return explainError(error).message.replace(/^\S+, /, "");
  }
}

/** Takes what a `FileStep` has. Only a package that libuci can read has any content shown. */
export function diffFile(path: string, before: Known | undefined, after?: Known): Difference[] {
  const differences: Difference[] = [];
  const add = (kind: Difference["kind"], show: (file: Known) => string | undefined): unknown =>
    differences.push({
      path,
      kind,
      before: (before && show(before)) ?? null,
      after: (after && show(after)) ?? null,
    });
  const name = packageAt(path);
  const isChanged = before?.content !== after?.content;
  if (isChanged && !(name && before && after)) add("file", () => MASK);
  if (after && (!before || (before.mode ?? after.mode) !== after.mode)) {
    add("mode", ({ mode }) => mode?.toString(8).padStart(4, "0"));
  }
  const ownerOf = ({ uid, gid }: Known): string => `${uid}:${gid}`;
  if (before?.uid !== undefined && after && ownerOf(before) !== ownerOf(after))
    add("owner", ownerOf);
  if (!name || !isChanged) return differences;

  const [old, now] = [parseOrDamage(name, before?.content), parseOrDamage(name, after?.content)];
  if (typeof old === "object" && typeof now === "object") {
    return [...differences, ...diffPackages(old, now)];
  }
  const damage = (side: UciPackage | string): string | null =>
    typeof side === "string" ? side : null;
  return [...differences, { path, kind: "damage", before: damage(old), after: damage(now) }];
}

/** In the order of the paths. */
export function diffTrees(
  before: ReadonlyMap<string, FileState>,
  after: ReadonlyMap<string, FileState>,
): Difference[] {
  const paths = [...new Set([...before.keys(), ...after.keys()])].sort();
  return paths.flatMap((path) => diffFile(path, before.get(path), after.get(path)));
}
