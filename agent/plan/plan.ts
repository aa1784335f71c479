import type { UciPackage } from "../../ubus-bindings/uci/model.ts";
import { UciSyntaxError } from "../../ubus-bindings/uci/parse.ts";
import { packagePath } from "../router/packages.ts";
import { shownPath } from "../text/shown-path.ts";
import type { FileEntry, PackageEntry } from "./ledger.ts";
import { planFile } from "./plan-file.ts";
import { planPackage, tryWrite } from "./plan-package.ts";
import type { Plan, PlanRequest } from "./request.ts";
import type { RouterView } from "./router-view.ts";
import { servicesFor } from "./services.ts";
import { type FileState, type FileStep, sameState } from "./step.ts";
import {
  type LiveFile,
  type LivePackage,
  needsTidying,
  type Survey,
  surveyRouter,
} from "./survey.ts";
import { tidy } from "./tidy.ts";
import { UciCache } from "./uci-cache.ts";

export type { Plan, PlanRequest };

/** Works out how to bring the router to the target. Writes nothing. Throws `Refusal`. */
export function planChange(
  files: RouterView,
  request: PlanRequest,
  cache: UciCache = new UciCache(),
): Plan {
  const survey = surveyRouter(files, request, cache);
  const packages = planPackages(survey, request, cache);
  const extras = planExtras(survey, request);
  const fileSteps = [...packages.steps, ...extras.steps].sort((a, b) => (a.path < b.path ? -1 : 1));
  return {
    steps: [...fileSteps, ...servicesFor(files, fileSteps, cache)],
    ledger: {
      ...request.ledger,
      tidied: request.ledger.tidied || needsTidying(request),
      packages: packages.entries,
      files: extras.entries,
    },
    notes: [...(request.target.warnings ?? []), ...packages.notes, ...extras.notes],
  };
}

interface Part<Entry> {
  readonly steps: FileStep[];
  readonly entries: Entry[];
  readonly notes: string[];
}

function planPackages(survey: Survey, request: PlanRequest, cache: UciCache): Part<PackageEntry> {
  const { target, owner, ledger } = request;
  const entries = new Map<string, PackageEntry | undefined>(
    ledger.packages.map((entry) => [entry.name, entry]),
  );
  const { packages, notes } = needsTidying(request)
    ? tidyPackages(survey.packages, request, cache)
    : { packages: survey.packages, notes: [] };
  const context = { request, cache, newFileOwner: survey.newFileOwner };
  const steps = packages.flatMap((live, index) => {
    const before = survey.packages[index] as LivePackage;
    const entry = entries.get(live.name);
    if (!target.packages.has(live.name) && !entry?.owners.includes(owner)) {
      return stepsFor(before, live.state);
    }
    const plan = planPackage(live, entry, context);
    entries.set(live.name, plan.entry);
    for (const note of plan.notes) notes.push(note);
    return stepsFor(before, plan.after);
  });
  return { steps, entries: sortedValues(entries), notes };
}

/** The packages as the tidy-up leaves them, in the same order. It skips what it cannot rewrite. */
function tidyPackages(
  packages: readonly LivePackage[],
  { ledger, unmanaged }: PlanRequest,
  cache: UciCache,
): { packages: readonly LivePackage[]; notes: string[] } {
  const sound = packages.flatMap(({ uci }) => (uci instanceof UciSyntaxError ? [] : [uci]));
  const { packages: changed, notes } = tidy(sound.filter(isRewritable), ledger, unmanaged);
  const tidied = packages.map((live) => {
    if (live.uci instanceof UciSyntaxError) {
      notes.push(`${packagePath(live.name)} is damaged at line ${live.uci.startLine}`);
    }
    const uci = changed.get(live.name);
    const content = uci && tryWrite(uci);
    if (uci === undefined || typeof content !== "string" || !live.state) return live;
    cache.remember(content, uci);
    return { ...live, uci, state: { ...live.state, content } };
  });
  return { packages: tidied, notes };
}

/** Only a package with an anonymous section is worth the trial. */
function isRewritable(uci: UciPackage): boolean {
  return !uci.sections.some(({ anonymous }) => anonymous) || typeof tryWrite(uci) === "string";
}

function planExtras(survey: Survey, { owner, ledger }: PlanRequest): Part<FileEntry> {
  const entries = new Map<string, FileEntry | undefined>(
    ledger.files.map((entry) => [entry.path, entry]),
  );
  const reachable = new Set(survey.extras.map(({ path }) => path));
  const displaced = ledger.files.filter((entry) => entry[owner] && !reachable.has(entry.path));
  for (const { path } of displaced) entries.delete(path);
  const steps = survey.extras.flatMap((live) => {
    const plan = planFile(live, entries.get(live.path), owner, survey.newFileOwner);
    entries.set(live.path, plan.entry);
    return stepsFor(live, plan.after);
  });
  const notes = displaced.map(
    ({ path }) => `left ${shownPath(path)} alone: it is no longer a file`,
  );
  return { steps, entries: sortedValues(entries), notes };
}

function stepsFor({ path, state: before }: LiveFile, after: FileState | undefined): FileStep[] {
  return sameState(before, after) ? [] : [{ kind: "file", path, before, after }];
}

function sortedValues<Entry>(entries: ReadonlyMap<string, Entry | undefined>): Entry[] {
  return [...entries.keys()].sort().flatMap((key) => entries.get(key) ?? []);
}
