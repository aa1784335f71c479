import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import type { Router } from "../../lab/router/router.ts";

const SIZE = 1 << 20;

/** Puts a sandbox router's `/etc` on a small tmpfs, whose free space the test sets. */
export class SmallFlash {
  readonly #mounts: readonly string[];
  /** On the tmpfs, but outside the router's root. */
  readonly #filler: string;

  constructor(router: Router) {
    const outer = process.env.BELAY_OUTER_MOUNTS;
    if (!outer || outer === fs.readlinkSync("/proc/self/ns/mnt")) {
      throw new Error("This mounts only in the namespace that `npm run test:faults` makes.");
    }
    const flash = join(router.folder, "flash");
    fs.mkdirSync(flash);
    execFileSync("mount", ["-t", "tmpfs", "-o", `size=${SIZE}`, "flash", flash]);
    fs.cpSync(router.path("/etc"), join(flash, "etc"), { recursive: true });
    execFileSync("mount", ["--bind", join(flash, "etc"), router.path("/etc")]);
    this.#mounts = [router.path("/etc"), flash];
    this.#filler = join(flash, "filler");
    this.empty();
  }

  /** Takes all the space that is free now, but for `spare` bytes. */
  fill(spare = 0): void {
    try {
      fs.appendFileSync(this.#filler, Buffer.alloc(SIZE));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ENOSPC") throw error;
    }
    fs.truncateSync(this.#filler, fs.statSync(this.#filler).size - spare);
  }

  get free(): number {
    const { bfree, bsize } = fs.statfsSync(this.#filler);
    return bfree * bsize;
  }

  empty(): void {
    fs.writeFileSync(this.#filler, "");
  }

  unmount(): void {
    execFileSync("umount", ["--lazy", ...this.#mounts]);
  }
}
