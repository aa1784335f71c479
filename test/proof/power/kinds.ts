import { CONTROLLER_KINDS } from "./controller-kinds.ts";
import type { Kind } from "./kind.ts";
import { LOCAL_KINDS } from "./local-kinds.ts";

export const KINDS: readonly Kind[] = [...CONTROLLER_KINDS, ...LOCAL_KINDS];
