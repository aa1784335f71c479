/** Shows that the proof has teeth, and that every fsync is needed: it leaves each out in turn. */
import { readdirSync, readFileSync } from "node:fs";
import type { DiskHook } from "../../lab/sim/process-files.ts";
import { BrokenPromise, Explorer, type Options } from "./explorer.ts";
import type { Kind } from "./kind.ts";

/** The adapter, which passes the others' calls on to the C host. */
const HOST = /^host\//;

/** Every call of the method in the agent's source, as `file:line`. */
export function writtenSites(agentFolder: string): string[] {
  return readdirSync(agentFolder, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ts") && !HOST.test(file))
    .sort()
    .flatMap((file) =>
      readFileSync(`${agentFolder}/${file}`, "utf8")
        .split("\n")
        .flatMap((line, index) => (line.includes(".sync(") ? [`${file}:${index + 1}`] : [])),
    );
}

/** The line of the agent that asked for the sync under way. */
function currentSite(): string {
  const { stack = "" } = new Error();
  const site = /.*\/agent\/(\S+\.ts:\d+)/.exec(stack)?.[1];
  if (site === undefined) throw new Error(`No line of the agent is in this stack: ${stack}`);
  return site;
}

/** A hook that adds the site of every sync to `sites`. */
export function noteSites(sites: Set<string>): DiskHook {
  return ({ name }) => void (name === "sync" && sites.add(currentSite()));
}

export type Search = Omit<Options, "seed" | "hook" | "broken">;

export const FIRST_CUTS: Search = { recoveryCuts: 0, kills: 0, faults: 0, compound: 0 };
/** Some syncs only make up for another, which failed or before which a process died. */
export const KILLS_AT_SYNCS: Search = { ...FIRST_CUTS, kills: 1, compound: 1, onlyAtSyncs: true };
export const FAULTS_AT_SYNCS: Search = { ...FIRST_CUTS, faults: 1, compound: 1, onlyAtSyncs: true };

/** The first promise that breaks without this sync, if one does. With no site, all are made. */
export async function breakWithout(
  site: string | undefined,
  kind: Kind,
  search: Search,
): Promise<string | undefined> {
  const hook: DiskHook = ({ name }) =>
    name === "sync" && currentSite() === site ? "skip" : undefined;
  try {
    await Explorer.explore(kind, { ...search, seed: 1, hook });
    return undefined;
  } catch (error) {
    if (error instanceof BrokenPromise) return error.message.split("\n")[0];
    throw error;
  }
}
