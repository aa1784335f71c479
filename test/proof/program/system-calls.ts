/** Finds the system calls by which belay changes files, and kills it at one, with strace. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Result, Run } from "../../lab/router/program.ts";
import type { Router } from "../../lab/router/router.ts";

/** Named so that it means the same call on every run, however sockets and timers interleave. */
export interface SystemCall {
  readonly name: string;
  /** On the router. Of a rename, the old name. */
  readonly path: string;
  /** It is the nth call with this name and path. */
  readonly nth: number;
}

/** All calls that take a file or a descriptor, so that a new way of writing cannot go unseen. */
const TRACED = "trace=%file,%desc";
const CHANGES_NOTHING =
  /^(read|pread64|readlink(at)?|close|flock|fcntl|ioctl|l?seek|getdents64|f?access(at2?)?|execve|.*stat.*)$/;
const OPENS_TO_WRITE = /O_(WRONLY|RDWR|CREAT|TRUNC)/;

async function tracedSync(router: Router, options: readonly string[]): Promise<[Result, string]> {
  const file = join(router.folder, "trace");
  const wrapper = ["strace", "-D", "-y", "-o", file, "-e", TRACED, ...options];
  // strace holds the output pipes too, so the result waits for the last line of the trace.
  const result = await new Run(["sync", "--root", router.root], { wrapper }).result;
  return [result, readFileSync(file, "utf8")];
}

function changingCalls(trace: string, root: string): SystemCall[] {
  const counts = new Map<string, number>();
  return trace.split("\n").flatMap((line) => {
    const [, name, fullPath] = /^(\w+)\((?:AT_FDCWD\S*, )?(?:"|\d+<)([^">]+)/.exec(line) ?? [];
    if (!name || !fullPath?.startsWith(`${root}/`) || CHANGES_NOTHING.test(name)) return [];
    const path = fullPath.slice(root.length);
    const nth = (counts.get(`${name} ${path}`) ?? 0) + 1;
    counts.set(`${name} ${path}`, nth);
    return name.startsWith("open") && !OPENS_TO_WRITE.test(line) ? [] : [{ name, path, nth }];
  });
}

/** Runs `belay sync` undisturbed, and lists its calls that change or sync the router's files. */
export async function recordSync(router: Router): Promise<SystemCall[]> {
  const [, trace] = await tracedSync(router, []);
  return changingCalls(trace, router.root);
}

/** Runs `belay sync`, and kills it as it enters this call. Throws if it ended in any other way. */
export async function killSyncAt(router: Router, call: SystemCall): Promise<void> {
  const inject = `inject=${call.name}:signal=KILL:when=${call.nth}`;
  const [result, trace] = await tracedSync(router, ["-P", router.path(call.path), "-e", inject]);
  const last = changingCalls(trace, router.root).at(-1);
  if (result.signal !== "SIGKILL" || JSON.stringify(last) !== JSON.stringify(call)) {
    throw new Error(`belay was not killed at ${JSON.stringify(call)}.\n${trace}${result.stderr}`);
  }
}
