import type { UciPackage } from "../../ubus-bindings/uci/model.ts";
import { UciSyntaxError } from "../../ubus-bindings/uci/parse.ts";
import { UciWriteError, writeUci } from "../../ubus-bindings/uci/write.ts";
import { Refusal } from "../problems/problem.ts";
import { packagePath } from "../router/packages.ts";
import { type Cell, claim, isHeld, loadHeld, newCell, release, saveHeld } from "./cell.ts";
import { sameSettings } from "./compare.ts";
import type { Owner, PackageEntry } from "./ledger.ts";
import { AGENT_PACKAGE } from "./merge.ts";
import type { PlanRequest } from "./request.ts";
import { mergeUntilSettled } from "./settle.ts";
import type { FileState } from "./step.ts";
import type { FileOwner, LivePackage } from "./survey.ts";
import type { UciCache } from "./uci-cache.ts";
import { Unmanaged } from "./unmanaged.ts";

const NEW_PACKAGE_MODE = 0o644;

export interface PackageContext {
  readonly request: PlanRequest;
  readonly cache: UciCache;
  readonly newFileOwner: FileOwner;
}

export interface PackagePlan {
  readonly after: FileState | undefined;
  readonly entry: PackageEntry | undefined;
  readonly notes: string[];
}

/** Plans one package that the owner wants or has set. `entry` is what the ledger says of it. */
export function planPackage(
  live: LivePackage,
  entry: PackageEntry | undefined,
  context: PackageContext,
): PackagePlan {
  const { name } = live;
  const { owner, target } = context.request;
  const wanted = target.packages.get(name);
  const unmanaged = new Unmanaged(context.request.unmanaged, name);
  const replace = replaces(name, context.request);
  const start = soundOrEmpty(
    live,
    unmanaged.isEmpty && setsWholeFile(name, entry, context.request),
  );

  const { draft, sections, saved, spared } = mergeUntilSettled(
    name,
    { sections: start.sections, saved: entry },
    { owner, wanted: wanted?.uci.sections ?? [], replace, unmanaged },
  );
  const uci = { name, sections };
  const mode = planMode(live, entry, owner, wanted?.mode);
  const owners = (entry?.owners ?? []).filter((each) => each !== owner);
  if (wanted || draft.slots.some(({ type }) => type[owner] !== undefined)) owners.push(owner);

  const origin = entry ?? originOf(live, replace);
  const content =
    owners.length > 0 ? textFor(uci, live, context) : lastText(uci, live, origin, context);
  const attributes = {
    ...(live.state ?? context.newFileOwner),
    mode: mode.live ?? NEW_PACKAGE_MODE,
  };
  const notes = spared.map((section) => `left ${name}.${section} alone: it is unmanaged`);
  if (wanted && owner === "local" && draft.replaced.controller) {
    notes.push(`${name} stays as it is while the controller replaces it`);
  }
  const kept = { name, owners: owners.sort(), ...savedOrigin(origin, mode), ...saved };
  return {
    after: content === undefined ? undefined : { ...attributes, content },
    entry: owners.length > 0 ? kept : undefined,
    notes,
  };
}

/** Whether the plan replaces the file or undoes its replacement, and so keeps nothing of it. */
function setsWholeFile(
  name: string,
  entry: PackageEntry | undefined,
  request: PlanRequest,
): boolean {
  if (request.owner === "local" && entry?.owners.includes("controller")) return false;
  if (request.target.packages.has(name)) return replaces(name, request);
  return entry?.replaced?.[request.owner] !== undefined;
}

function replaces(name: string, { target, merge, merged }: PlanRequest): boolean {
  return !merge && target.packages.has(name) && name !== AGENT_PACKAGE && !merged?.includes(name);
}

/** A damaged file counts as empty, but only where nothing in it was to be kept. */
function soundOrEmpty({ name, uci }: LivePackage, mayDiscard: boolean): UciPackage {
  if (!(uci instanceof UciSyntaxError)) return uci;
  if (mayDiscard) return { name, sections: [] };
  const place = `${packagePath(name)} on the router is damaged at line ${uci.startLine}`;
  throw new Refusal("damaged-config", `${place}: ${uci.reason}.`);
}

function planMode(
  live: LivePackage,
  entry: PackageEntry | undefined,
  owner: Owner,
  wanted: number | undefined,
): Cell<number> {
  const cell = newCell(live.state?.mode ?? null);
  if (entry?.mode) loadHeld(cell, entry.mode);
  release(cell, owner);
  if (wanted !== undefined) claim(cell, owner, wanted);
  return cell;
}

type Origin = Pick<PackageEntry, "created" | "original">;

function originOf({ name, state, uci }: LivePackage, replace: boolean): Origin {
  // Neither its absence nor its old text, with the shared secret, may ever return.
  if (name === AGENT_PACKAGE) return {};
  if (state === undefined) return { created: true };
  const isRebuildable =
    !replace && !(uci instanceof UciSyntaxError) && tryWrite(uci) === state.content;
  return isRebuildable ? {} : { original: state.content };
}

function savedOrigin({ created, original }: Origin, mode: Cell<number>): Partial<PackageEntry> {
  return {
    ...(created && { created }),
    ...(original !== undefined && { original }),
    ...(isHeld(mode) && { mode: saveHeld(mode) }),
  };
}

/** The live text while the settings stay the same, so that comments survive. */
function textFor(uci: UciPackage, live: LivePackage, { cache }: PackageContext): string {
  if (live.state && isUnchanged(uci, live)) return live.state.content;
  const text = tryWrite(uci);
  if (typeof text !== "string") throw new Refusal("bad-uci", `UCI cannot hold ${text.message}.`);
  cache.remember(text, uci);
  return text;
}

/** The text once the last owner has gone, or undefined for no file. */
function lastText(
  uci: UciPackage,
  live: LivePackage,
  { created, original }: Origin,
  context: PackageContext,
): string | undefined {
  if (uci.sections.length === 0 && (created || live.state === undefined)) return undefined;
  if (original === undefined || isUnchanged(uci, live)) return textFor(uci, live, context);
  const first = context.cache.parseIfSound(uci.name, original) ?? { ...uci, sections: [] };
  return sameSettings(uci, first) ? original : textFor(uci, live, context);
}

function isUnchanged(uci: UciPackage, live: LivePackage): boolean {
  return !(live.uci instanceof UciSyntaxError) && sameSettings(uci, live.uci);
}

/** libuci reads a few section types that it cannot write back. */
export function tryWrite(uci: UciPackage): string | UciWriteError {
  try {
    return writeUci(uci);
  } catch (error) {
    if (error instanceof UciWriteError) return error;
    throw error;
  }
}
