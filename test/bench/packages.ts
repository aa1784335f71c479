/** The packages as `npm run package` makes them. Its cache makes all but the first time quick. */
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { PROJECT } from "../../packaging/build/folders.ts";
import type { Sizes } from "../../packaging/package/budget.ts";

/** Builds one package afresh, and gives its folder. */
function build(architecture: string): string {
  const folder = join(PROJECT, "dist/bench", architecture);
  rmSync(folder, { recursive: true, force: true });
  const args = ["run", "--silent", "package", "--", "--arch", architecture, "--out", folder];
  // Standard output is kept for the figures.
  execFileSync("npm", args, { cwd: PROJECT, stdio: ["ignore", 2, 2] });
  return folder;
}

/** The path of the static x86_64 program out of its package, with its bundle beside it. */
export function shippedProgram(): string {
  const folder = build("x86_64");
  const ipk = readdirSync(folder).find((name) => name.endsWith(".ipk")) as string;
  const input = execFileSync("tar", ["-xzOf", join(folder, ipk), "./data.tar.gz"], {
    maxBuffer: Infinity,
  });
  const unpacked = join(folder, "program");
  mkdirSync(unpacked);
  const members = ["./usr/sbin/belay", "./usr/share/belay/belay.js"];
  execFileSync("tar", ["-xzf-", "-C", unpacked, "--transform=s|.*/||", ...members], { input });
  return join(unpacked, "belay");
}

/** In bytes; the bundle's is gzipped. */
export function packageSizes(architecture: string): Sizes & { bundle: number } {
  const report = JSON.parse(readFileSync(join(build(architecture), "sizes.json"), "utf8"));
  return { bundle: report.bundle, ...report.packages[architecture] };
}
