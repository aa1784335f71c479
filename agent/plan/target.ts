import type { UciPackage } from "../../ubus-bindings/uci/model.ts";

export interface TargetPackage {
  readonly uci: UciPackage;
  /** Only when the source asks for a mode on purpose; otherwise the file keeps its own. */
  readonly mode?: number | undefined;
}

export interface TargetFile {
  readonly content: string;
  readonly mode: number;
}

/** Names of opkg or apk packages. */
export interface TargetSoftware {
  readonly install?: readonly string[] | undefined;
  readonly remove?: readonly string[] | undefined;
}

/** What a source wants on the router, already parsed. Every source gives this one shape. */
export interface Target {
  /** By package name. */
  readonly packages: ReadonlyMap<string, TargetPackage>;
  /** Everything that is not a UCI package, by absolute path. */
  readonly files: ReadonlyMap<string, TargetFile>;
  readonly software?: TargetSoftware | undefined;
  /** Doubts that do not justify a refusal. They become notes of the plan. */
  readonly warnings?: readonly string[] | undefined;
}
