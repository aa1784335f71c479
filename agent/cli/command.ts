import type { Launch, World } from "../world/world.ts";

/** One run of a command, with its arguments already checked. */
export interface Invocation {
  readonly launch: Launch;
  readonly world: World;
  readonly operands: readonly string[];
  /** By name without the dashes. A flag that takes no value has an empty one. */
  readonly flags: ReadonlyMap<string, readonly string[]>;
  /** Prints the data as JSON under `--json`, and otherwise the text. */
  print(data: unknown, text: string): void;
}

/** Gives the exit code. A Refusal that it throws is shown with its cure, and gives 1. */
export type Run = (invocation: Invocation) => Promise<number> | number;

export interface FlagSpec {
  readonly name: string;
  /** What the help calls its value, if it takes one. */
  readonly value?: string;
  /** It takes the place of the first operand. */
  readonly isOperand?: boolean;
  readonly help: string;
}

export interface CommandSpec {
  readonly name: string;
  /** As the help shows them: `URL` is required, `[SECRET]` optional, and `WORD…` takes the rest. */
  readonly operands?: readonly string[];
  readonly flags?: readonly FlagSpec[];
  readonly summary: string;
  readonly details?: string;
  readonly examples: readonly string[];
  /** Run by belay itself, and left out of the help. */
  readonly internal?: boolean;
  /** A command's code is compiled only when it runs. */
  load(): Promise<{ readonly run: Run }>;
}

/** The words on the command line are wrong; exit code 2. */
export class UsageError extends Error {}
