import { execFile, execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import type { Router } from "../../lab/router/router.ts";

const ISOLATE = ["--map-root-user", "--pid", "--fork", "--kill-child", "--mount-proc"];
const APPLETS = "sh ps grep awk cat rm tr sleep mkdir mount cp".split(" ");

export const canIsolate = spawnSync("unshare", [...ISOLATE, "true"]).status === 0;

export interface Ssh {
  /** Runs a command line as dropbear does, with `sh -c`. */
  exec(command: string): Promise<{ code: number; output: string }>;
  /** Kills all that was started. */
  close(): Promise<void>;
}

/**
 * A busybox shell that sees only its own processes, and has the router's `/etc` for its own. Process
 * ids differ in there, so every belay on this router must be run through it.
 */
export async function openSsh(router: Router, busybox: string): Promise<Ssh> {
  const bin = join(router.folder, "bin");
  mkdirSync(bin);
  for (const applet of APPLETS) symlinkSync(busybox, join(bin, applet));
  const env = { PATH: `${router.path("/usr/sbin")}:${bin}`, BELAY_ROOT: router.root };
  const [unshare = "", nsenter = ""] = ["unshare", "nsenter"].map((name) =>
    execFileSync("sh", ["-c", `command -v ${name}`], { encoding: "utf8" }).trim(),
  );
  const script = 'mount --bind "$BELAY_ROOT/etc" /etc && echo ready && cat; exit';
  const init = spawn(unshare, [...ISOLATE, busybox, "sh", "-c", script], { env });
  const ended = once(init, "close");
  const isReady = once(init.stdout, "data").then(() => true);
  if ((await Promise.race([isReady, ended])) !== true) throw new Error("No namespace was made.");

  const ns = `/proc/${init.pid}/ns`;
  const enter = [`--user=${ns}/user`, `--mount=${ns}/mnt`, `--pid=${ns}/pid_for_children`];
  const shell = [...enter, "--preserve-credentials", busybox, "sh", "-c"];
  return {
    exec: (command) =>
      new Promise((resolve) => {
        execFile(nsenter, [...shell, command], { env }, (error, stdout, stderr) =>
          resolve({ code: error ? Number(error.code ?? -1) : 0, output: stdout + stderr }),
        );
      }),
    async close() {
      init.stdin.end();
      await ended;
    },
  };
}
