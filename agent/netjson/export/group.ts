import { addTo } from "../../plan/groups.ts";
import type { Json } from "../configuration.ts";
import { textOf } from "../render/fields.ts";

export function groupBy<Item>(
  items: readonly Item[],
  keyOf: (item: Item) => Json | undefined,
): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) addTo(groups, textOf(keyOf(item)), item);
  return groups;
}
