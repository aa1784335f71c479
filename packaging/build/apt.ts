import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "./run.ts";

const DEBIAN_KEYRING = "usr/share/keyrings/debian-archive-keyring.gpg";

/**
 * apt with its lists and downloads in a folder of ours. It needs no root and changes nothing on
 * the machine, yet uses the machine's proxy settings and checks signatures as usual.
 */
export class PrivateApt {
  readonly #folder: string;
  readonly #options: string[];

  private constructor(folder: string, settings: readonly string[]) {
    mkdirSync(join(folder, "lists/partial"), { recursive: true });
    mkdirSync(join(folder, "archives/partial"), { recursive: true });
    // Loaded after the machine's settings, whose hooks would tidy or refresh the machine's caches.
    const overrides = join(folder, "apt.conf");
    const hooks = ["Pre-Invoke", "Post-Invoke", "Post-Invoke-Success"];
    writeFileSync(overrides, hooks.map((hook) => `#clear APT::Update::${hook};\n`).join(""));
    const all = [
      `Dir::State::lists=${join(folder, "lists")}`,
      `Dir::State::extended_states=${join(folder, "extended_states")}`,
      `Dir::Cache=${folder}`,
      `Dir::Cache::archives=${join(folder, "archives")}`,
      "Debug::NoLocking=true",
      "Acquire::Languages=none",
      "Acquire::Retries=2",
      ...settings,
    ];
    this.#folder = folder;
    this.#options = ["-c", overrides, ...all.flatMap((setting) => ["-o", setting])];
  }

  /** The machine's own repositories. */
  static async ofMachine(folder: string): Promise<PrivateApt> {
    const apt = new PrivateApt(folder, []);
    // One stale third-party repository must not hide the others; a missing package fails later.
    await apt.#get("update").catch(() => undefined);
    return apt;
  }

  /** The binary or the source packages of one Debian suite, whatever the machine itself runs. */
  static async ofDebian(
    folder: string,
    suite: string,
    kind: "deb" | "deb-src" = "deb",
  ): Promise<PrivateApt> {
    const mirror = await debianMirror();
    const list = join(folder, "sources.list");
    const apt = new PrivateApt(folder, [
      `Dir::Etc::sourcelist=${list}`,
      "Dir::Etc::sourceparts=-",
      "Dir::State::status=/dev/null",
      "APT::Default-Release=",
    ]);
    const keyring = await debianKeyring(join(folder, "keyring"));
    writeFileSync(list, `${kind} [signed-by=${keyring}] ${mirror} ${suite} main\n`);
    await apt.#get("update", "--error-on=any");
    return apt;
  }

  /** Unpacks one package under `destination`. */
  async unpack(name: string, destination: string): Promise<void> {
    await this.#get("download", name);
    await this.#extract(destination);
  }

  /** Unpacks a package, and whatever it needs that the machine lacks. */
  async unpackWithDependencies(name: string, destination: string): Promise<void> {
    const flags = ["--download-only", "--reinstall", "--no-install-recommends", "--yes"];
    await this.#get("install", ...flags, name);
    await this.#extract(destination);
  }

  /** Fetches the upstream tarball of a source package, and gives its path. */
  async upstreamTarball(name: string): Promise<string> {
    await this.#get("source", "--tar-only", "--only-source", name);
    const archives = join(this.#folder, "archives");
    const tarball = readdirSync(archives).find((file) => /\.orig\.tar\.\w+$/.test(file));
    if (tarball === undefined) throw new Error(`Debian's ${name} has no upstream tarball`);
    return join(archives, tarball);
  }

  #get(...args: string[]): Promise<string> {
    return run(["apt-get", ...this.#options, ...args], { cwd: join(this.#folder, "archives") });
  }

  async #extract(destination: string): Promise<void> {
    const archives = join(this.#folder, "archives");
    for (const name of readdirSync(archives).filter((file) => file.endsWith(".deb"))) {
      await run(["dpkg-deb", "--extract", join(archives, name), destination]);
    }
  }
}

async function debianMirror(): Promise<string> {
  if (process.env.BELAY_DEBIAN_MIRROR) return process.env.BELAY_DEBIAN_MIRROR;
  const format = "$(REPO_URI) $(RELEASE) $(COMPONENT)";
  const targets = await run(["apt-get", "indextargets", "--no-release-info", "--format", format]);
  const mirror = pickDebianMirror(targets, readFileSync("/etc/os-release", "utf8"));
  if (mirror === undefined) {
    throw new Error("apt's settings name no Debian mirror; BELAY_DEBIAN_MIRROR can name one");
  }
  return mirror;
}

/** `targets` has a line "URI SUITE COMPONENT" for each index that the machine's apt reads. */
export function pickDebianMirror(targets: string, osRelease: string): string | undefined {
  if (!/^ID="?debian"?$/m.test(osRelease)) return undefined;
  const codename = /^VERSION_CODENAME="?(\w+)/m.exec(osRelease)?.[1];
  const suites = [codename, "stable", "oldstable", "testing", "unstable", "sid"];
  const rows = targets.split("\n").map((line) => line.split(" "));
  const uris = rows
    .filter(([, suite, component]) => component === "main" && suites.includes(suite))
    .map(([uri = ""]) => uri);
  // Vendors publish under Debian's suite names too, but seldom directly at /debian.
  return uris.find((uri) => /^\w+:\/\/[^/]+\/debian\/?$/.test(uri)) ?? uris[0];
}

/** Ubuntu does not install Debian's keys, but ships them as a package signed with its own. */
async function debianKeyring(folder: string): Promise<string> {
  if (existsSync(`/${DEBIAN_KEYRING}`)) return `/${DEBIAN_KEYRING}`;
  const apt = await PrivateApt.ofMachine(join(folder, "apt"));
  await apt.unpack("debian-archive-keyring", folder);
  return join(folder, DEBIAN_KEYRING);
}
