import { applyDelta, parseDelta } from "../../ubus-bindings/uci/delta.ts";
import { type RouterView, readState } from "../plan/router-view.ts";
import { listPackages, packagePath } from "../router/packages.ts";
import { STAGING_FOLDER } from "../transaction/staged.ts";
import type { Difference } from "./difference.ts";
import { parseOrDamage } from "./files.ts";
import { diffPackages } from "./packages.ts";

/** What `uci commit` would change. It cannot commit to a package that is missing or damaged. */
export function readStaged(files: RouterView): Difference[] {
  return listPackages(files).flatMap((name) => {
    const delta = readState(files, `${STAGING_FOLDER}/${name}`)?.content;
    const live = delta ? parseOrDamage(name, files.read(packagePath(name))) : "";
    if (!delta || typeof live === "string") return [];
    return diffPackages(live, applyDelta(live, parseDelta(name, delta)));
  });
}
