/** An option holds one string; a list holds several, in order, repeats allowed. */
export type UciValue = string | readonly string[];

export interface UciSection {
  type: string;
  /** For an anonymous section, the `cfgXXXXXX` name that libuci gives it on loading. */
  name: string;
  anonymous: boolean;
  /** In file order. */
  options: Map<string, UciValue>;
}

/** One file of `/etc/config`. */
export interface UciPackage {
  name: string;
  sections: UciSection[];
}
