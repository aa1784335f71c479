import { readFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { parseArgs } from "node:util";
import { parseSecretKey, type SecretKey } from "../../agent/usign/formats.ts";
import { checkBudget, traceBundle } from "../build/bundle.ts";
import { PROJECT, publish } from "../build/folders.ts";
import { kilobytes, progress, reasonOf } from "../build/run.ts";
import { generateValidators } from "../build/validators.ts";
import { buildLuciPackage } from "../luci/build.ts";
import { pickArchitectures } from "./architectures.ts";
import type { Sizes } from "./budget.ts";
import { writeIndex } from "./feed-index.ts";
import { commonNotices } from "./licences.ts";
import { readMetadata } from "./metadata.ts";
import { buildPortable, commonFiles } from "./portable.ts";
import { writeSdkFeed } from "./sdk.ts";

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: {
      arch: { type: "string", multiple: true, default: [] },
      key: { type: "string" },
      out: { type: "string" },
    },
  });
  // npm runs scripts in the project's folder, wherever it was called from.
  const given = (path: string): string => resolve(process.env.INIT_CWD ?? ".", path);
  const architectures = pickArchitectures(values.arch);
  const key = values.key === undefined ? undefined : readKey(given(values.key));
  const folder = values.out === undefined ? join(PROJECT, "dist/packages") : given(values.out);
  const { name, version } = readMetadata();

  generateValidators();
  const bundle = await traceBundle(join(PROJECT, "agent/main.ts"));
  const report = { bundle: checkBudget(bundle.contents), packages: {} as Record<string, Sizes> };

  for (const architecture of architectures) {
    const { ipk, sizes } = await buildPortable(architecture, bundle);
    const path = join(folder, `${name}_${version}_${architecture.name}.ipk`);
    await publish(path, ipk, 0o644);
    report.packages[architecture.name] = sizes;
    const shared = sizes.shared ? `; ${kilobytes(sizes.shared)} with shared libraries` : "";
    progress(`${relative(given("."), path)} is ready (${kilobytes(sizes.static)}${shared})`);
  }
  const page = await buildLuciPackage();
  const pagePath = join(folder, page.fileName);
  await publish(pagePath, page.ipk, 0o644);
  progress(`${relative(given("."), pagePath)} is ready (${kilobytes(page.ipk.length)})`);
  await publish(join(folder, "sizes.json"), Buffer.from(`${JSON.stringify(report)}\n`), 0o644);
  await writeIndex(folder, key);
  progress(`the feed's index is ready, ${key ? `signed by key ${key.id}` : "unsigned"}`);
  const sdkFeed = await writeSdkFeed(
    folder,
    commonFiles(bundle, await commonNotices(bundle.packages)),
  );
  progress(`${relative(given("."), sdkFeed)} is ready for the SDK`);
}

function readKey(path: string): SecretKey {
  try {
    return parseSecretKey(readFileSync(path, "utf8"));
  } catch (error) {
    throw new Error(`cannot sign with ${path}: ${reasonOf(error)}`);
  }
}

try {
  await main();
} catch (error) {
  progress(reasonOf(error));
  process.exitCode = 1;
}
