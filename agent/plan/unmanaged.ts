/** The sections of one package that the operator keeps for themselves. */
export class Unmanaged {
  /** Section names, and types with an `@` in front. */
  private readonly selectors: ReadonlySet<string>;

  /** Each entry is `package.name` or `package.@type`. */
  constructor(entries: readonly string[], packageName: string) {
    const prefix = `${packageName}.`;
    const own = entries.filter((entry) => entry.startsWith(prefix));
    this.selectors = new Set(own.map((entry) => entry.slice(prefix.length)));
  }

  get isEmpty(): boolean {
    return this.selectors.size === 0;
  }

  covers(name: string, type: string): boolean {
    return !this.isEmpty && (this.selectors.has(name) || this.selectors.has(`@${type}`));
  }
}
