import { commitDelta } from "../../ubus-bindings/uci/delta.ts";
import { splitStaged } from "../offline-wifi/switches.ts";
import { readState } from "../plan/router-view.ts";
import type { FileStep } from "../plan/step.ts";
import { packagePath, readPackage } from "../router/packages.ts";
import { readStaged } from "../transaction/staged.ts";
import type { Files } from "../world/files.ts";
import type { World } from "../world/world.ts";
import { handEdit, type LocalChange } from "./local-change.ts";

/** What `uci commit` would write. Like it, this skips staged changes to a package that is gone. */
export function commitStep(files: Files, name: string): FileStep[] {
  const path = files.resolve(packagePath(name));
  const before = readState(files, path);
  const [, delta] = splitStaged(files, name);
  if (!before || !delta) return [];
  readPackage(files, name);
  const content = commitDelta(name, { config: before.content, delta }).config;
  // libuci can commit a file that it cannot read back.
  readPackage({ read: () => content }, name);
  return content === before.content
    ? []
    : [{ kind: "file", path, before, after: { ...before, content } }];
}

/** Undefined when nothing is staged. */
export function guardStaged(world: World): LocalChange | undefined {
  const { files } = world;
  const names = [...readStaged(files).keys()];
  const steps = names.flatMap((name) => commitStep(files, name));
  if (steps.length === 0) return undefined;
  return { change: { ...handEdit(world, "guard", steps), commitsStaged: true } };
}
