import { Refusal } from "../problems/problem.ts";
import type { Read } from "../router/firmware.ts";
import { asDevice } from "../sources/openwisp/client.ts";
import { readSettingsOrThrow } from "./read.ts";
import type { Overrides, Settings } from "./settings.ts";

/** The settings that a change brings. Refuses the change if it would spoil them. */
export function settingsAfter(now: Read, then: Read, overrides?: Overrides): Settings {
  const before = readSettingsOrThrow(now, overrides);
  const after = readSettingsOrThrow(then, overrides);
  const known = new Set(before.problems.map((problem) => problem.message));
  const brought = after.problems.find((problem) => !known.has(problem.message));
  // A bad option is ignored where it is already on the router, but here it stops the change.
  if (brought) throw new Refusal("bad-settings", brought.message.replace(", so it is ignored", ""));
  if (asDevice(before.settings.controller) && !asDevice(after.settings.controller)) {
    throw new Refusal("bad-settings", "the change would leave belay without its url, uuid or key");
  }
  return after.settings;
}
