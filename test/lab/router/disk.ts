import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { decodeText, encodeText } from "../../../ubus-bindings/text.ts";
import type { UciPackage, UciValue } from "../../../ubus-bindings/uci/model.ts";
import { parseUci } from "../../../ubus-bindings/uci/parse.ts";

/** A description of each file, folder and link, by router path. */
export type Fingerprint = Record<string, string>;

/** What a router holds in RAM rather than on flash. */
export const VOLATILE = ["/tmp", "/proc", "/sys"];

/** The sandbox router's files, addressed by router paths such as `/etc/config/network`. */
export class Disk {
  /** The folder that `--root` names. */
  readonly root: string;

  constructor(root: string) {
    this.root = root;
  }

  /** Where a router path is on this machine. */
  path(path: string): string {
    return join(this.root, path);
  }

  exists(path: string): boolean {
    return fs.existsSync(this.path(path));
  }

  read(path: string): string {
    return decodeText(fs.readFileSync(this.path(path)));
  }

  mode(path: string): number {
    return fs.statSync(this.path(path)).mode & 0o7777;
  }

  /** Replaces a file in one step, so that a running daemon never reads half of it. */
  write(path: string, content: string | Uint8Array, mode = 0o644): void {
    const target = this.path(path);
    const draft = join(dirname(target), ".lab-draft");
    fs.mkdirSync(dirname(target), { recursive: true });
    fs.writeFileSync(draft, typeof content === "string" ? encodeText(content) : content);
    fs.chmodSync(draft, mode);
    fs.renameSync(draft, target);
  }

  remove(path: string): void {
    fs.rmSync(this.path(path), { recursive: true, force: true, maxRetries: 3 });
  }

  /** A committed UCI package; one without a file has no sections. */
  package(name: string): UciPackage {
    const path = `/etc/config/${name}`;
    return parseUci(name, this.exists(path) ? this.read(path) : "");
  }

  /** Like `uci get`: `network.wan.proto`, `system.@system[0].hostname`, or a section's type. */
  uci(path: string): UciValue | undefined {
    const [name = "", selector = "", option] = path.split(".");
    const { sections } = this.package(name);
    const [, type, index] = /^@(.+)\[(-?\d+)\]$/.exec(selector) ?? [];
    const section = type
      ? sections.filter((candidate) => candidate.type === type).at(Number(index))
      : sections.find((candidate) => candidate.name === selector);
    return option === undefined ? section?.type : section?.options.get(option);
  }

  /** Differs after any write to flash, even one that leaves the same bytes. */
  fingerprint(): Fingerprint {
    return this.#describe("/", VOLATILE, true);
  }

  /** The contents and modes on flash, but for belay's own state: equal again after an undo. */
  contents(): Fingerprint {
    return this.#describe("/", [...VOLATILE, "/etc/belay"], false);
  }

  #describe(folder: string, skipped: readonly string[], withHistory: boolean): Fingerprint {
    const found: Fingerprint = {};
    for (const name of fs.readdirSync(this.path(folder)).sort()) {
      const path = join(folder, name);
      if (skipped.includes(path)) continue;
      const stats = fs.lstatSync(this.path(path), { bigint: true });
      const history = withHistory ? ` inode ${stats.ino} at ${stats.mtimeNs}` : "";
      found[path] = `${stats.mode.toString(8)} ${this.#digest(path, stats)}${history}`;
      if (stats.isDirectory()) Object.assign(found, this.#describe(path, skipped, withHistory));
    }
    return found;
  }

  #digest(path: string, stats: fs.BigIntStats): string {
    if (stats.isSymbolicLink()) return `-> ${fs.readlinkSync(this.path(path))}`;
    if (!stats.isFile()) return "-";
    return createHash("md5")
      .update(fs.readFileSync(this.path(path)))
      .digest("hex");
  }
}
