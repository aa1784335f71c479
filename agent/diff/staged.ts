import { applyDelta, parseDelta } from "../../ubus-bindings/uci/delta.ts";
import { splitStaged } from "../offline-wifi/switches.ts";
import { type RouterView, readState } from "../plan/router-view.ts";
import { listPackages, packagePath, STAGING_FOLDER } from "../router/packages.ts";
import type { Difference } from "./difference.ts";
import { parseOrDamage } from "./files.ts";
import { diffPackages } from "./packages.ts";

/** What `uci commit` would change. It cannot commit to a package that is missing or damaged. */
export function readStaged(files: RouterView): Difference[] {
  return listPackages(files).flatMap((name) => {
    const text = readState(files, `${STAGING_FOLDER}/${name}`)?.content ?? "";
    const [, delta] = splitStaged(files, name, text);
    const live = delta ? parseOrDamage(name, files.read(packagePath(name))) : "";
    if (!delta || typeof live === "string") return [];
    return diffPackages(live, applyDelta(live, parseDelta(name, delta)));
  });
}
