import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { PrivateApt } from "./apt.ts";
import { CACHE, produce } from "./folders.ts";
import { progress, reasonOf, run } from "./run.ts";

/** Third-party C source. It is fetched when first needed and never enters the repository. */
export interface Source {
  readonly name: string;
  readonly version: string;
  /** The environment variable that may name a folder already holding it. */
  readonly variable: string;
  /** Leaves Debian's copy at `destination`. */
  fromDebian(destination: string, scratch: string): Promise<void>;
  /** A tarball with one top folder. */
  readonly upstream: string;
  /** Throws unless the folder holds a version that belay can be built with. */
  check(folder: string): void;
}

export const QUICKJS: Source = {
  name: "quickjs-ng",
  version: "0.18.0",
  variable: "BELAY_QUICKJS",
  upstream: "https://github.com/quickjs-ng/quickjs/archive/refs/tags/v0.18.0.tar.gz",

  async fromDebian(destination: string, scratch: string): Promise<void> {
    const apt = await PrivateApt.ofDebian(join(scratch, "apt"), "trixie-backports");
    await apt.unpack("qjs-src", scratch);
    renameSync(join(scratch, "usr/src/quickjs-ng"), destination);
    renameSync(join(scratch, "usr/share/doc/qjs-src/copyright"), join(destination, "copyright"));
  },

  check(folder: string): void {
    const header = join(folder, "quickjs.h");
    if (!existsSync(header)) throw new Error(`${folder} has no quickjs.h`);
    const parts = readFileSync(header, "utf8").matchAll(/define QJS_VERSION_M(?:AJ|IN)OR (\d+)/g);
    const version = [...parts].map((match) => match[1]).join(".") || "of an unknown version";
    if (version !== "0.18") throw new Error(`${folder} holds quickjs ${version}, not 0.18`);
  },
};

/** The folder that holds the source: the one the environment names, else Debian's, else upstream's. */
export async function obtain(source: Source): Promise<string> {
  const named = process.env[source.variable];
  if (named) {
    source.check(named);
    return resolve(named);
  }
  const folder = join(CACHE, "sources", `${source.name}-${source.version}`);
  if (!existsSync(folder)) await fetchInto(folder, source);
  return folder;
}

async function fetchInto(folder: string, source: Source): Promise<void> {
  const origins: [string, Source["fromDebian"]][] = [
    ["Debian", source.fromDebian],
    [source.upstream, (draft, scratch): Promise<void> => download(source.upstream, draft, scratch)],
  ];
  for (const [origin, get] of origins) {
    progress(`fetching ${source.name} ${source.version} from ${origin}`);
    try {
      await produce(folder, async (draft, scratch) => {
        await get(draft, scratch);
        source.check(draft);
      });
      return;
    } catch (error) {
      progress(`that did not work: ${reasonOf(error)}`);
    }
  }
  throw new Error(
    `cannot fetch ${source.name} ${source.version}; set ${source.variable} to a folder that holds it`,
  );
}

async function download(url: string, destination: string, scratch: string): Promise<void> {
  const reply = await fetch(url, { signal: AbortSignal.timeout(300_000) });
  if (!reply.ok) throw new Error(`the server answered ${reply.status}`);
  const archive = join(scratch, "source.tar");
  writeFileSync(archive, Buffer.from(await reply.arrayBuffer()));
  await unpackTarball(archive, destination);
}

/** The contents of the tarball's one top folder become `destination`. */
export async function unpackTarball(archive: string, destination: string): Promise<void> {
  mkdirSync(destination);
  await run(["tar", "-xf", archive, "--strip-components=1", "--no-same-owner", "-C", destination]);
}
