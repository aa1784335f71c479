/** The states that a power cut can leave, and how to tell that two of them are the same. */
import { createHash } from "node:crypto";
import { STATE_FOLDER } from "../../../agent/store/paths.ts";
import type { SimDisk } from "../../lab/sim/disk.ts";
import { type Fate, KEEP_ALL, KEEP_NAMES, LOSE_ALL, randomFate } from "../../lab/sim/fate.ts";
import type { Node, Tree } from "../../lab/sim/flash.ts";
import type { Random } from "../../lab/sim/random.ts";

const TORN: Fate = {
  ...KEEP_NAMES,
  content: (_synced, written) => written.slice(0, written.length >> 1).padEnd(written.length, "\0"),
};

/** A fate counts the entries that it is asked about, so each may be used once only. */
function singling(index: number, keeps: boolean): Fate {
  let asked = 0;
  return { ...LOSE_ALL, keepsEntry: () => (asked++ === index) === keeps };
}

export function fatesOf(disk: SimDisk, random: Random): [name: string, Fate][] {
  return [
    ["nothing unsynced survives", LOSE_ALL],
    ["everything survives", KEEP_ALL],
    ["names survive without data", KEEP_NAMES],
    ["data is torn", TORN],
    ["chance decides", randomFate(random)],
    ...disk.unsyncedEntries().flatMap((entry, index): [string, Fate][] => [
      [`only "${entry}" survives`, singling(index, true)],
      [`only "${entry}" is lost`, singling(index, false)],
    ]),
  ];
}

const descriptions = new WeakMap<Node, string>();

/** Kind, mode, owner and content, but for the times with which the agent labels its own files. */
export function describeNode(path: string, node: Node): string {
  let description = descriptions.get(node);
  if (description === undefined) {
    const { kind, mode, uid, gid, text } = node;
    const timeless = path.startsWith(STATE_FOLDER) ? text.replace(/"(time|at)":\d+/g, "") : text;
    const digest = createHash("md5").update(timeless).digest("base64url");
    description = `${kind} ${mode.toString(8)} ${uid}:${gid} ${digest}`;
    descriptions.set(node, description);
  }
  return description;
}

/** The paths, of those that count, at which two trees differ. */
export function differences(a: Tree, b: Tree, counts = (_path: string) => true): string[] {
  const paths: string[] = [];
  for (const [path, node] of a) {
    const other = b.get(path);
    if (other === node || !counts(path)) continue;
    if (!other || describeNode(path, node) !== describeNode(path, other)) paths.push(path);
  }
  for (const path of b.keys()) if (!a.has(path) && counts(path)) paths.push(path);
  return paths.sort();
}

/** Equal for equal trees. Short for those that are much like `base`. */
export function fingerprint(tree: Tree, base: Tree): string {
  return differences(tree, base)
    .map((path) => {
      const node = tree.get(path);
      return `${path} ${node && describeNode(path, node)}`;
    })
    .join("\n");
}
