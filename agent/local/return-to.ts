/** Going back to a kept generation, as a new change with a trial of its own. */
import { parseUci } from "../../ubus-bindings/uci/parse.ts";
import { writeUci } from "../../ubus-bindings/uci/write.ts";
import { withPasswordOf } from "../declared/password.ts";
import { readEntries } from "../history/entries.ts";
import { type Generation, readGenerations, requireGeneration } from "../history/generations.ts";
import { PathRules } from "../plan/path-rules.ts";
import { readState } from "../plan/router-view.ts";
import { type FileState, type FileStep, sameState } from "../plan/step.ts";
import { tolerate } from "../problems/explain.ts";
import { packagePath } from "../router/packages.ts";
import { readSettingsOrThrow } from "../settings/read.ts";
import { HOMES, type Settings } from "../settings/settings.ts";
import { withControllerOptions } from "../settings/write.ts";
import { asDevice } from "../sources/openwisp/client.ts";
import { probeOf } from "../sources/openwisp/probe.ts";
import { loadLedger, readLedger } from "../store/ledger.ts";
import { fileSteps, readAfter } from "../transaction/change.ts";
import { setEditsAside } from "../transaction/set-aside.ts";
import type { Files } from "../world/files.ts";
import type { World } from "../world/world.ts";
import { handEdit, type LocalChange } from "./local-change.ts";

const IDENTITY = ["url", "uuid", "key", "shared_secret"];

/** What each path should hold. Undefined removes it. */
function wantedStates(
  files: Files,
  { number, tree }: Generation,
): Map<string, FileState | undefined> {
  const wanted = new Map<string, FileState | undefined>();
  // Only what belay has added since goes: a package that opkg brought is none of its business.
  for (const { generation = 0, created = [] } of readEntries(files)) {
    if (generation > number) for (const name of created) wanted.set(packagePath(name), undefined);
  }
  const later = [...readGenerations(files)].filter(([other]) => other > number);
  for (const { path, former } of readLedger(files).files) {
    // A file too large for history is in no generation, and stays as it is.
    if (later.some(([, other]) => other.has(path))) wanted.set(path, former ?? undefined);
  }
  return new Map([...wanted, ...tree]);
}

/** No generation may change who this router is, or which controller it answers to. */
function keepingIdentity(
  old: FileState | undefined,
  live: FileState | undefined,
): FileState | undefined {
  if (!old || !live) return live ?? undefined;
  const [before, now] = [old, live].map(({ content }) =>
    parseUci("openwisp", content, { lenient: true }),
  );
  const valueIn = (uci: typeof now, option: string): string | undefined =>
    uci?.sections
      .find(({ name }) => name === HOMES.controller.name)
      ?.options.get(option)
      ?.toString();
  if (IDENTITY.every((option) => valueIn(before, option) === valueIn(now, option))) return old;
  const identity = Object.fromEntries(IDENTITY.map((option) => [option, valueIn(now, option)]));
  return { ...old, content: writeUci(withControllerOptions(before, identity)) };
}

/** Undefined when the router already matches the generation. */
export function returnTo(world: World, word: string, settings: Settings): LocalChange | undefined {
  const { files } = world;
  const rules = new PathRules(files);
  const generation = requireGeneration(files, word);
  const kept = [...wantedStates(files, generation)].flatMap(([given, state]): FileStep[] => {
    const path = rules.resolve(given);
    const before = readState(files, path);
    const after = given === HOMES.controller.path ? keepingIdentity(state, before) : state;
    return sameState(before, after) ? [] : [{ kind: "file", path, before, after }];
  });
  const plan = withPasswordOf(
    files,
    { steps: kept, ledger: loadLedger(world), notes: [] },
    generation.number,
  );
  const steps = fileSteps(plan.steps);
  if (steps.length === 0) return undefined;

  // Edits since the newest generation are in no generation, and would be gone for good.
  const newest = [...readGenerations(files).values()].at(-1);
  const edits = kept.map(({ path, after }) => ({ path, before: newest?.get(path), after }));
  tolerate(world.log, "set edits aside", () => setEditsAside(world, edits));

  const device =
    (settings.belay.source === "openwisp" ? asDevice(settings.controller) : undefined) &&
    asDevice(readSettingsOrThrow(readAfter(files, steps)).settings.controller);
  return {
    change: handEdit(world, "rollback", steps, plan.ledger),
    probe: device && probeOf(world, device),
  };
}
