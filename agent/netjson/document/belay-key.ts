/** What a document says under `belay`, beyond NetJSON. Its schema is ../schema/belay.ts. */
export interface BelayKey {
  readonly mode?: "merge" | "replace";
  /** `package`, `package.section` or `package.@type`. */
  readonly retain?: readonly string[];
  /** The router's file that holds each secret, by variable name. */
  readonly secrets?: Readonly<Record<string, string>>;
  readonly root?: { readonly password_hash?: string; readonly ssh_keys?: readonly string[] };
  readonly software?: { readonly install?: readonly string[]; readonly remove?: readonly string[] };
  readonly serial?: number;
  readonly devices?: readonly string[];
  readonly at?: string;
}
