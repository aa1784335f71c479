import type { Sample } from "./model.ts";
import { validate } from "./schema.generated.js";

type Container = Record<string, unknown>;

/**
 * Takes out of the sample whatever the server would refuse or lose, and gives the paths of it. Only
 * the faulty value goes; what held it follows in the next pass if it cannot do without.
 */
export function dropFaults(sample: Sample): string[] {
  const dropped: string[] = [];
  while (!validate(sample)) {
    const lists = new Set<unknown[]>();
    for (const pointer of new Set(validate.errors)) {
      const [holder, last] = locate(sample, pointer);
      if (!holder) continue;
      // An undefined field would not have been sent anyway.
      if (holder[last] !== undefined) dropped.push(pointer);
      delete holder[last];
      if (Array.isArray(holder)) lists.add(holder);
    }
    // Not before now, or the later pointers would name the wrong items.
    for (const list of lists) closeGaps(list);
  }
  return dropped;
}

/** What holds the value, unless that has gone already, and under which key. */
function locate(sample: object, pointer: string): [Container | undefined, string] {
  const keys = pointer.split("/").map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
  const last = keys.pop() ?? "";
  if (!pointer) throw new Error("this is no health sample");
  let holder = sample as Container | undefined;
  for (const key of keys.slice(1)) holder = holder?.[key] as Container | undefined;
  return [holder, last];
}

function closeGaps(list: unknown[]): void {
  let kept = 0;
  for (const item of list) if (item !== undefined) list[kept++] = item;
  list.length = kept;
}
