import type { Metadata } from "./metadata.ts";
import { archiveTime, type Entry, gzip, tar, tarOfTree } from "./tar.ts";
import { fileEntry } from "./tree.ts";

export interface Contents {
  readonly metadata: Metadata;
  readonly architecture: string;
  /** What is installed. */
  readonly files: readonly Entry[];
  /** `conffiles` and the package's own hooks, as in packaging/control/. */
  readonly control: readonly Entry[];
}

export type Compress = (bytes: Buffer) => Uint8Array | Promise<Uint8Array>;

/** OpenWrt's own steps take these two names, and run the package's hook as `NAME-pkg`. */
const WRAPPED_HOOKS = ["postinst", "prerm"];

/** An .ipk as OpenWrt lays it out: a gzipped tar, not Debian's ar. */
export async function buildIpk(contents: Contents, compress: Compress = gzip): Promise<Buffer> {
  const data = tarOfTree(contents.files);
  const control = [
    fileEntry("control", controlFile(contents, data.length)),
    ...WRAPPED_HOOKS.map((name) => fileEntry(name, standardHook(name), 0o755)),
    ...contents.control.map((entry) => controlEntry(entry, contents.files)),
  ];
  const members = [
    fileEntry("./debian-binary", "2.0\n"),
    fileEntry("./data.tar.gz", await compress(data)),
    fileEntry("./control.tar.gz", gzip(tarOfTree(control))),
  ];
  return gzip(tar(members.map((entry) => [entry.path, entry])));
}

function controlFile({ metadata, architecture }: Contents, installedSize: number): string {
  const fields = {
    Package: metadata.name,
    Version: metadata.version,
    Depends: metadata.depends.join(", "),
    Conflicts: metadata.conflicts.join(", "),
    Provides: metadata.provides.join(", "),
    SourceName: metadata.source,
    License: metadata.licence,
    Section: metadata.section,
    SourceDateEpoch: archiveTime(),
    Architecture: architecture,
    "Installed-Size": installedSize,
    Description: metadata.description.join("\n "),
  };
  return Object.entries(fields)
    .filter(([, value]) => value !== "")
    .map(([name, value]) => `${name}: ${value}\n`)
    .join("");
}

/** Enables and starts the package's services, or stops and disables them. */
function standardHook(name: string): string {
  return [
    "#!/bin/sh",
    ...(name === "postinst" ? ['[ "$IPKG_NO_SCRIPT" != 1 ] || exit 0'] : []),
    '[ -s "$IPKG_INSTROOT/lib/functions.sh" ] || exit 0',
    '. "$IPKG_INSTROOT/lib/functions.sh"',
    `default_${name} "$0" "$@"\n`,
  ].join("\n");
}

function controlEntry(entry: Entry, files: readonly Entry[]): Entry {
  if ("link" in entry) throw new Error(`the control file ${entry.path} must not be a link`);
  const { path, content } = entry;
  if (path === "conffiles") return fileEntry(path, shippedConffiles(String(content), files));
  return fileEntry(WRAPPED_HOOKS.includes(path) ? `${path}-pkg` : path, content, 0o755);
}

/** opkg takes a checksum of each conffile, so it can be told only of files that are shipped. */
function shippedConffiles(listed: string, files: readonly Entry[]): string {
  const names = listed.match(/\S+/g) ?? [];
  const covers = (name: string, path: string): boolean =>
    path === name || path.startsWith(name.replace(/\/?$/, "/"));
  return files
    .flatMap((file) => ("link" in file ? [] : [`/${file.path}`]))
    .filter((path) => names.some((name) => covers(name, path)))
    .sort()
    .map((path) => `${path}\n`)
    .join("");
}
