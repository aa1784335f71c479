/** Noticing a living openwisp-config. */
import { type Problem, Refusal } from "../problems/problem.ts";
import { OPENWISP_RUN_FOLDER } from "../store/paths.ts";
import { FileError, type Files } from "../world/files.ts";

/** Every version makes this as it starts, and belay never does. */
const TRACE = `${OPENWISP_RUN_FOLDER}/unmanaged`;
const PROGRAMS = ["/usr/sbin/openwisp-config", "/usr/sbin/openwisp_config"];
/** A shell that runs the script. belay has the same names, but is no shell, save in init.d. */
const COMMAND_LINE =
  /^(?:[^\0]*\/)?(?:a|ba|da)?sh\0(?![^\0]*init\.d\/)(?:[^\0]*\/)?openwisp[-_]config\0/;

function isOldAgent(files: Files, pid: string): boolean {
  try {
    return /^\d+$/.test(pid) && COMMAND_LINE.test(files.read(`/proc/${pid}/cmdline`) ?? "");
  } catch (error) {
    // The process ended as it was being read.
    if (error instanceof FileError) return false;
    throw error;
  }
}

export function findOldAgent(files: Files): Problem | undefined {
  const pid = files.stat(TRACE) && files.list("/proc").find((name) => isOldAgent(files, name));
  if (!pid) return undefined;
  const message = `openwisp-config is running, as process ${pid}, so belay changes nothing`;
  return { code: "old-agent", message };
}

export function refuseOldAgent(files: Files): void {
  const problem = findOldAgent(files);
  if (problem) throw new Refusal(problem.code, problem.message);
}

/** For the daemon, which stops searching the processes once the old agent is gone and removed. */
export class OldAgentWatch {
  private wasGone = false;

  look(files: Files): Problem | undefined {
    const isInstalled = (path: string): boolean =>
      files.readLink(path) === undefined && files.stat(path) !== undefined;
    if (this.wasGone && !(files.stat(TRACE) && PROGRAMS.some(isInstalled))) return undefined;
    const problem = findOldAgent(files);
    this.wasGone = problem === undefined;
    return problem;
  }
}
