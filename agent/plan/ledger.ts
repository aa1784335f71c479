import type { UciValue } from "../../ubus-bindings/uci/model.ts";
import type { Attributes } from "../world/files.ts";
import type { FileState } from "./step.ts";

/** Who sets things. Where both set one thing, the controller's value is in force. */
export type Owner = "controller" | "local";

export function otherOwner(owner: Owner): Owner {
  return owner === "local" ? "controller" : "local";
}

/**
 * Who set what, and what was there before. It is plain JSON and lives on flash for ever, so
 * fields may be added but never change their meaning. Nothing in it is keyed by outside text.
 * It holds former values and so secrets: never log it.
 */
export interface Ledger {
  /** MD5s of the UCI values that hold, or have held, a document's secret. Diffs mask them. */
  readonly hidden?: readonly string[];
  /** Root's password hash, once a document has set it. */
  readonly password?: {
    readonly held?: { readonly hash: string; readonly former: string } | undefined;
    /** Oldest first. */
    readonly earlier: readonly (readonly [replacedByGeneration: number, hash: string])[];
  };
  /** Whether anonymous sections have been named and the stock Wi-Fi removed. */
  readonly tidied: boolean;
  /** Only local documents name software. */
  readonly software?: SoftwareEntry | undefined;
  readonly packages: readonly PackageEntry[];
  readonly files: readonly FileEntry[];
}

export interface SoftwareEntry {
  /** Counts the changes to software. It is written first. */
  readonly serial: number;
  /** The packages that belay installed or removed. */
  readonly former: readonly (readonly [name: string, wasInstalled: boolean])[];
}

/**
 * One value that has an owner. `null` means absent: nothing was there before, or an owner that
 * replaces the package wants nothing there. `false` means that the controller does not set it.
 */
export type Held<Value> = readonly [
  former: Value | null,
  controller: Value | null | false,
  local?: Value | null,
];

export interface PackageEntry {
  readonly name: string;
  readonly owners: readonly Owner[];
  /** The file did not exist, so it goes once it is empty and has no owner. */
  readonly created?: true;
  /** The file as first found, when it had comments or a layout that its values cannot rebuild. */
  readonly original?: string;
  readonly mode?: Held<number>;
  /** For each owner that replaces the package, the order of the sections beneath its own. */
  readonly replaced?: { readonly [owner in Owner]?: readonly string[] };
  /** Those of the latest target come first, in its order. */
  readonly sections: readonly SectionEntry[];
}

export interface SectionEntry {
  /** Starts with `@` for an anonymous section that a replacement removed or the old agent added. */
  readonly name: string;
  /** Whoever holds the type holds the section. */
  readonly type: Held<string>;
  /** The section had no name, and loses this one with its last owner. */
  readonly anonymous?: true;
  /** It was already listed as unmanaged when its owner created it. */
  readonly seeded?: true;
  readonly options: readonly (readonly [name: string, ...Held<UciValue>])[];
}

export interface FileEntry {
  /** With no links left in it. */
  readonly path: string;
  readonly former: FileState | null;
  readonly controller?: FileClaim;
  readonly local?: FileClaim;
}

export interface FileClaim extends Pick<Attributes, "mode"> {
  /** Of the content, in hex. */
  readonly md5: string;
  /** Only while the controller's file hides this one. */
  readonly content?: string;
}

export const EMPTY_LEDGER: Ledger = { tidied: false, packages: [], files: [] };

/** Checks the shape down to each section and file, but not each option. */
export function isLedger(data: unknown): data is Ledger {
  return (
    isObject(data) &&
    typeof data.tidied === "boolean" &&
    (!data.software || Array.isArray((data.software as Fields).former)) &&
    isListOf(data.packages, isPackageEntry) &&
    isListOf(data.files, isFileEntry)
  );
}

type Fields = Readonly<Record<string, unknown>>;

function isPackageEntry({ name, owners, sections }: Fields): boolean {
  return typeof name === "string" && Array.isArray(owners) && isListOf(sections, isSectionEntry);
}

function isSectionEntry({ name, type, options }: Fields): boolean {
  return typeof name === "string" && Array.isArray(type) && Array.isArray(options);
}

function isFileEntry({ path, former }: Fields): boolean {
  const hasFormer = isObject(former) && typeof former.content === "string";
  return typeof path === "string" && (former === null || hasFormer);
}

function isListOf(data: unknown, isItem: (item: Fields) => boolean): boolean {
  return Array.isArray(data) && data.every((item) => isObject(item) && isItem(item));
}

function isObject(data: unknown): data is Fields {
  return typeof data === "object" && data !== null;
}
