import { join, relative, resolve } from "node:path";
import { parseArgs } from "node:util";
import { bundle, checkBudget } from "./bundle.ts";
import { PROJECT, publish } from "./folders.ts";
import { buildHost } from "./host.ts";
import { systemLibcurl } from "./libcurl.ts";
import { kilobytes, progress, reasonOf } from "./run.ts";
import { nativeToolchain } from "./toolchain.ts";
import { generateValidators } from "./validators.ts";

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: { sanitize: { type: "boolean", default: false }, out: { type: "string" } },
  });
  const folder = resolve(values.out ?? join(PROJECT, values.sanitize ? "dist/sanitize" : "dist"));
  const program = join(folder, "belay");

  const toolchain = await nativeToolchain(values.sanitize);
  await buildHost(toolchain, await systemLibcurl(toolchain.cc), program);

  generateValidators();
  const contents = await bundle(join(PROJECT, "agent/main.ts"));
  const gzipped = checkBudget(contents);
  await publish(`${program}.js`, contents, 0o644);

  const sizes = `${kilobytes(contents.length)}, ${kilobytes(gzipped)} gzipped`;
  progress(`${relative(".", program)} and belay.js (${sizes}) are ready`);
}

try {
  await main();
} catch (error) {
  progress(reasonOf(error));
  process.exitCode = 1;
}
