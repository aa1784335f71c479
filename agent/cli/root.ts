import type { Launch, World } from "../world/world.ts";
import { UsageError } from "./command.ts";

/** Opens the router that `--root` names, or else `BELAY_ROOT`, or else this machine. */
export function openRouter(launch: Launch, flag: string | undefined): World {
  try {
    return launch.open((flag ?? launch.env("BELAY_ROOT")) || undefined);
  } catch (error) {
    throw new UsageError(error instanceof Error ? error.message : String(error));
  }
}
