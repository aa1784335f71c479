import { CONTROLLER_KINDS } from "./controller-kinds.ts";
import type { Kind } from "./kind.ts";
import { LOCAL_KINDS } from "./local-kinds.ts";
import { STATIC_KINDS } from "./static-kinds.ts";
import { TAKEOVER_KINDS } from "./takeover-kinds.ts";

export const KINDS: readonly Kind[] = [
  ...CONTROLLER_KINDS,
  ...LOCAL_KINDS,
  ...STATIC_KINDS,
  ...TAKEOVER_KINDS,
];

export function kindNamed(name: string): Kind {
  const kind = KINDS.find((each) => each.name === name);
  if (!kind) throw new Error(`There is no kind "${name}".`);
  return kind;
}
