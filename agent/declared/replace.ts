import type { BelayKey } from "../netjson/document/belay-key.ts";
import type { PlanRequest } from "../plan/request.ts";
import { listPackages } from "../router/packages.ts";
import { HOMES } from "../settings/settings.ts";
import { nameOf } from "../store/paths.ts";
import type { Files } from "../world/files.ts";

const OWN_PACKAGES = Object.values(HOMES).map(({ path }) => nameOf(path));
/** An open session outlives the SSH server, so its loss would be confirmed before it showed. */
const WAY_IN = "dropbear";

/** The request that `mode` and `retain` make. Replacing also empties undeclared packages. */
export function withMode(
  files: Files,
  { target, ledger }: Pick<PlanRequest, "target" | "ledger">,
  { mode, retain = [] }: BelayKey,
): PlanRequest {
  const request = { target, ledger, owner: "local", merge: true, unmanaged: [] } as const;
  if (mode !== "replace") return request;
  const merged = [...OWN_PACKAGES, ...retain];
  const controllers = ledger.packages.filter(({ owners }) => owners.includes("controller"));
  const spared = new Set([...merged, WAY_IN, ...controllers.map(({ name }) => name)]);
  const emptied = listPackages(files).filter(
    (name) => !spared.has(name) && !target.packages.has(name),
  );
  const packages = new Map(target.packages);
  for (const name of emptied) packages.set(name, { uci: { name, sections: [] } });
  const warnings = [...(target.warnings ?? [])];
  if (emptied.length > 0)
    warnings.push(`not declared, so emptied unless retained: ${emptied.join(", ")}`);
  return {
    ...request,
    target: { ...target, packages, warnings },
    merge: false,
    merged,
    unmanaged: retain,
  };
}
