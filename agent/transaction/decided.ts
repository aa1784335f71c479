import { STATE_FOLDER } from "../store/paths.ts";
import type { Files } from "../world/files.ts";
import { readPhase } from "./phase.ts";

/**
 * Call before telling anyone that a change is in. Leftovers mean that whoever confirmed it may have
 * died, or met a fault, before the sync, and a power cut would then still take it back.
 */
export function secureDecision(files: Pick<Files, "list" | "sync">): void {
  if (readPhase(files) !== "idle") files.sync(STATE_FOLDER);
}
