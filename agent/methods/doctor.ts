/** Finds what keeps belay from its job. Changes nothing, here or on the controller. */
import { type CheckName, type Finding, type Maybe, skippedFor } from "../doctor/finding.ts";
import { checkPackages, checkSettings, checkStorage, checkUbus } from "../doctor/router.ts";
import { examineStatic } from "../doctor/static.ts";
import { WAY, walkWay } from "../doctor/way.ts";
import { CURES } from "../problems/catalog.ts";
import { explainError } from "../problems/explain.ts";
import { readSettings } from "../settings/read.ts";
import { asServer } from "../sources/openwisp/client.ts";
import type { World } from "../world/world.ts";
import { type Status, status } from "./status.ts";

type Problems = Status["problems"];

export interface Check {
  readonly name: CheckName;
  readonly result: "passed" | "failed" | "skipped";
  /** What was seen, or why the check was skipped. Empty when it failed. */
  readonly detail: string;
  /** What keeps belay from its job. */
  readonly problems: Problems;
  readonly warnings: Problems;
}

export interface Diagnosis {
  /** The problem to cure first. Null when no check failed. */
  readonly cause: Problems[number] | null;
  readonly checks: readonly Check[];
}

/** These leave a change half made or unconfirmed, which may be what broke all else. */
const UNDERLYING = /^(?:unrecovered|restore-failed)$/;

export async function doctor(world: World): Promise<Diagnosis> {
  const reading = readSettings((path) => world.files.read(path));
  const { daemon, problems: standing } = status(world);
  const signed =
    reading.settings.belay.source === "static" ? examineStatic(world, reading) : undefined;
  const server = reading.damaged
    ? undefined
    : signed
      ? signed.server
      : asServer(reading.settings.controller);
  const [way, ubus] = await Promise.all([
    server && walkWay(world, server, standing, signed?.source),
    checkUbus(world, daemon.running),
  ]);
  const checks = [
    judge("settings", () => signed?.settings ?? checkSettings(reading)),
    ...WAY.map((name) =>
      judge(
        signed && name === "controller" ? "document" : name,
        () => way?.[name]() ?? skippedFor("settings"),
      ),
    ),
    judge("storage", () => checkStorage(world, standing)),
    judge("packages", () => checkPackages(world)),
    judge("ubus", () => ubus),
  ];
  const problems = checks.flatMap((check) => check.problems);
  return {
    cause: problems.find(({ code }) => UNDERLYING.test(code)) ?? problems[0] ?? null,
    checks,
  };
}

/** A check that cannot be made has failed, and the others still run. */
function judge(name: CheckName, look: () => Finding): Check {
  let finding: Finding;
  try {
    finding = look();
  } catch (error) {
    finding = { detail: "", failures: [explainError(error)] };
  }
  const [problems, warnings] = [withCures(finding.failures), withCures(finding.warnings)];
  if (problems.length > 0) return { name, result: "failed", detail: "", problems, warnings };
  const { skipped, detail } = finding;
  return { name, result: skipped ? "skipped" : "passed", detail, problems, warnings };
}

function withCures(found: readonly Maybe[] = []): Problems {
  return found.flatMap((problem) => (problem ? { ...problem, cure: CURES[problem.code] } : []));
}
