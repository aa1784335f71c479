/** Fetches what the test server needs and this machine lacks. Starts and enables no service. */
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { PrivateApt } from "../../../packaging/build/apt.ts";
import { CACHE, produce } from "../../../packaging/build/folders.ts";

export interface Installation {
  release: string;
  python: string;
  influxd: string;
  /** A folder for what stays valid as long as these exact Python packages do. */
  cache: string;
}

const RELEASES = fileURLToPath(new URL("releases", import.meta.url));
/** The system's own: other builds often lack the SQLite extension loading that SpatiaLite needs. */
const SYSTEM_PYTHON = "/usr/bin/python3";
/** Libraries and tools only. InfluxDB's package would start a service, so it is just unpacked. */
const DEBIAN_PACKAGES = ["python3-venv", "libsqlite3-mod-spatialite", "gdal-bin"];

/** Installs the OpenWISP release that `releases/<release>.txt` pins, and InfluxDB. */
export async function install(release: string): Promise<Installation> {
  const pins = join(RELEASES, `${release}.txt`);
  if (!fs.existsSync(pins)) {
    const known = fs.readdirSync(RELEASES).map((file) => basename(file, ".txt"));
    throw new Error(`OpenWISP "${release}" is not pinned; choose one of ${known.join(", ")}`);
  }
  installDebianPackages();
  const influxd = await unpackInfluxdb();
  const cache = await installPythonPackages(release, pins);
  return { release, influxd, cache, python: join(cache, "venv/bin/python") };
}

/** Announces a slow step. */
export function progress(step: string): void {
  console.error(`openwisp: ${step}`);
}

/** A short name for a cached thing that changes with any of its inputs. */
export function fingerprint(...inputs: Buffer[]): string {
  return createHash("sha256").update(Buffer.concat(inputs)).digest("hex").slice(0, 12);
}

function installDebianPackages(): void {
  const missing = DEBIAN_PACKAGES.filter((name) => !isInstalled(name));
  if (missing.length === 0) return;
  progress(`Installing ${missing.join(", ")}`);
  aptAsRoot("update");
  aptAsRoot("install", "--yes", "--no-install-recommends", ...missing);
}

function isInstalled(name: string): boolean {
  const query = spawnSync("dpkg-query", ["--status", name]);
  if (query.error) throw new Error("dpkg-query is missing: these tests need Debian or Ubuntu");
  return /^Status: .* installed$/m.test(query.stdout.toString());
}

function aptAsRoot(...args: string[]): void {
  // Ubuntu's needrestart would otherwise restart services after an install.
  const quiet = ["DEBIAN_FRONTEND=noninteractive", "NEEDRESTART_SUSPEND=1"];
  const command = [...quiet, "apt-get", "-o", "DPkg::Lock::Timeout=300", ...args];
  if (process.getuid?.() === 0) run("env", command);
  else run("sudo", ["env", ...command]);
}

async function unpackInfluxdb(): Promise<string> {
  const folder = join(CACHE, "openwisp/influxdb");
  if (!fs.existsSync(folder)) {
    progress("Unpacking InfluxDB");
    await produce(folder, async (draft, scratch) => {
      await (await PrivateApt.ofMachine(scratch)).unpack("influxdb", draft);
    });
  }
  return join(folder, "usr/bin/influxd");
}

/** The environment moves once it is complete, so of its programs only `python` stays usable. */
async function installPythonPackages(release: string, pins: string): Promise<string> {
  const version = execFileSync(SYSTEM_PYTHON, ["--version"]);
  const folder = join(CACHE, `openwisp/${release}-${fingerprint(fs.readFileSync(pins), version)}`);
  if (!fs.existsSync(folder)) {
    progress(`Installing OpenWISP ${release} into a virtual environment`);
    await produce(folder, (draft) => {
      run(SYSTEM_PYTHON, ["-m", "venv", join(draft, "venv")]);
      const python = join(draft, "venv/bin/python");
      run(python, ["-m", "pip", "install", "--no-deps", "--use-pep517", "--requirement", pins]);
      // With --no-deps nothing unpinned gets in; this notices what the pins leave out.
      run(python, ["-m", "pip", "check"]);
    });
  }
  return folder;
}

function run(program: string, args: string[]): void {
  execFileSync(program, args, { stdio: "inherit" });
}
