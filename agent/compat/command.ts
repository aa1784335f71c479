import type { Launch, World } from "../world/world.ts";

/** One run under one of the old agents' command names. */
export interface OldInvocation {
  readonly launch: Launch;
  readonly world: World;
  readonly operands: readonly string[];
  /** By name without the leading dashes, and with underscores for the others. */
  readonly flags: ReadonlyMap<string, string>;
}

export interface OldCommand {
  /** What follows the name in its help. */
  readonly usage: string;
  /** What `--version` prints: the old release whose interface this offers. */
  readonly version: string;
  /** The flags that take a value. */
  readonly options?: readonly string[];
  readonly switches?: readonly string[];
  run(invocation: OldInvocation): Promise<number> | number;
}
