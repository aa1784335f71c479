/** `npm run test:packages`: builds the packages, unpacks each, and tests what it holds. */
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { PROJECT } from "../../packaging/build/folders.ts";
import { reasonOf } from "../../packaging/build/run.ts";
import { type Architecture, pickArchitectures } from "../../packaging/package/architectures.ts";
import { readMetadata } from "../../packaging/package/metadata.ts";
import { emulate } from "./emulation.ts";
import { obtainQemu } from "./qemu.ts";

function succeeds([command = "", ...args]: readonly string[], env = {}): boolean {
  const options = { cwd: PROJECT, env: { ...process.env, ...env }, stdio: "inherit" } as const;
  const { status, error } = spawnSync(command, args, options);
  if (error) throw error;
  return status === 0;
}

async function passes(
  architecture: Architecture,
  filters: string[],
  folder: string,
): Promise<boolean> {
  const { name, version } = readMetadata();
  const ipk = join(PROJECT, `dist/packages/${name}_${version}_${architecture.name}.ipk`);
  execFileSync("tar", ["-xzf", ipk, "-C", folder]);
  for (const part of ["data", "control"]) {
    mkdirSync(join(folder, part));
    execFileSync("tar", ["-xzpf", `${part}.tar.gz`, "-C", part], { cwd: folder });
  }
  const program = join(folder, "data/usr/sbin/belay");
  const { prefix, wrapper } = emulate(
    await obtainQemu(architecture),
    readFileSync(program),
    folder,
  );
  const vitest = ["node_modules/.bin/vitest", "run", "--config", "test/packages/vitest.config.ts"];
  return succeeds([...prefix, ...vitest, ...filters], {
    BELAY_IPK: ipk,
    BELAY_UNPACKED: folder,
    BELAY_PROGRAM: program,
    BELAY_WRAPPER: wrapper.join(" "),
  });
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    options: { arch: { type: "string", multiple: true, default: [] } },
    allowPositionals: true,
  });
  const architectures = pickArchitectures(values.arch);
  const flags = architectures.map(({ name }) => `--arch=${name}`);
  if (!succeeds(["sh", "packaging/build.sh", "package", ...flags])) {
    throw new Error("the packages were not built");
  }
  const failed: string[] = [];
  for (const architecture of architectures) {
    console.log(`\n== ${architecture.name}`);
    const folder = mkdtempSync(join(tmpdir(), "belay-package-"));
    try {
      if (!(await passes(architecture, positionals, folder))) failed.push(architecture.name);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
  if (failed.length > 0) throw new Error(`failed: ${failed.join(", ")}`);
}

try {
  await main();
} catch (error) {
  console.error(`test:packages: ${reasonOf(error)}`);
  process.exitCode = 1;
}
