import { FileError } from "../world/files.ts";
import type { Log } from "../world/world.ts";
import { type Problem, Refusal } from "./problem.ts";

/** The problem behind anything that was thrown. */
export function explainError(error: unknown): Problem {
  if (error instanceof Refusal) return error.problem;
  if (error instanceof FileError) {
    return isFull(error)
      ? { code: "no-space", message: `the overlay is full: no space left for ${error.path}` }
      : { code: "storage-failed", message: `storage failed at ${error.message}` };
  }
  if (error instanceof Error && /out of memory/i.test(error.message)) {
    return { code: "low-memory", message: "the router ran out of RAM" };
  }
  return { code: "internal", message: `unexpected fault: ${String(error)}` };
}

export function isFull(error: unknown): boolean {
  return error instanceof FileError && (error.code === "ENOSPC" || error.code === "EDQUOT");
}

/** A fault of the storage, which may pass. It says nothing about what a file holds, or where. */
export function isStorageFault(error: unknown): boolean {
  return isFull(error) || (error instanceof FileError && error.code === "EIO");
}

/** The one form in which a problem appears in the log. */
export function logLine(problem: Problem): string {
  return `${problem.message} [${problem.code}]`;
}

/** Runs an act that the work can do without, and logs its failure. Says whether it succeeded. */
export function tolerate(log: Log, what: string, act: () => void): boolean {
  try {
    act();
    return true;
  } catch (error) {
    log("warning", `could not ${what}: ${logLine(explainError(error))}`);
    return false;
  }
}
