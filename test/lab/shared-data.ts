import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, it } from "vitest";

const SHARED = fileURLToPath(new URL("../../../shared", import.meta.url));

/** The path of something in `../shared`, the reference folder beside the repository. */
export function sharedPath(path: string): string {
  return join(SHARED, path);
}

/** The cases of a `.jsonl` file, such as `data/uci/parse.jsonl`. Call it in `describeShared`. */
export function sharedRows<Row extends { name: string }>(path: string): Row[] {
  const lines = readFileSync(sharedPath(path), "utf8").split("\n");
  const rows = lines.filter((line) => line.trim() !== "").map((line): Row => JSON.parse(line));
  if (rows.length === 0) throw new Error(`../shared/${path} holds no cases`);
  return rows;
}

/**
 * A suite that needs `../shared/<path>`. Where that is absent, `body` never runs, so it may read
 * files as it declares its tests; a notice and one skipped test stand in for it.
 */
export function describeShared(title: string, path: string, body: () => void): void {
  if (existsSync(sharedPath(path))) {
    describe(title, body);
    return;
  }
  console.warn(`Skipping "${title}": ../shared/${path} is absent.`);
  it.skip(`${title} (needs ../shared/${path})`, () => {});
}
