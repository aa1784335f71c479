/** The note of software that a change has touched, and that must go back unless it was confirmed. */
import type { SoftwareEntry } from "../plan/ledger.ts";
import type { Problem } from "../problems/problem.ts";
import type { Files } from "../world/files.ts";
import { RECORD, SOFTWARE_DEBT } from "./paths.ts";
import { parseObject } from "./state-folder.ts";

export interface SoftwareDebt extends SoftwareEntry {
  /** Why the latest try to put it back failed. */
  readonly fault?: string;
}

/** Confirming a change puts the note's serial into the record, and that alone cancels the debt. */
export function readDebt(files: Pick<Files, "read">): SoftwareDebt | undefined {
  const debt = parseObject(files.read(SOFTWARE_DEBT));
  if (!Array.isArray(debt?.former)) return undefined;
  const isConfirmed = files.read(RECORD)?.includes(`"software":{"serial":${debt.serial},`);
  return isConfirmed ? undefined : (debt as unknown as SoftwareDebt);
}

export function debtProblem({ former, fault = "it has not been tried" }: SoftwareDebt): Problem {
  const names = former.map(([name, was]) => `${name} ${was ? "installed" : "removed"}`).join(", ");
  const message = `the software is not yet as it was, with ${names}: ${fault}`;
  return { code: "software-not-undone", message };
}
