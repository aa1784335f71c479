/** How the latest try at a controller configuration ended, and whether the controller knows. */
import { tolerate } from "../problems/explain.ts";
import type { Problem } from "../problems/problem.ts";
import type { Files } from "../world/files.ts";
import type { World } from "../world/world.ts";
import { ATTEMPT } from "./paths.ts";
import { type RecordHead, readHead } from "./record.ts";
import { PRIVATE_FILE, saveFile } from "./replace.ts";
import { ensureStateFolder, FORMAT, parseObject, refuseLaterFormat } from "./state-folder.ts";

export type Verdict =
  /** The content is wrong. */
  | "faulty"
  /** The router could not take it just then. */
  | "not-ready"
  /** Undone, and contact came straight back. */
  | "blamed"
  /** Undone, but something else may have been the cause. */
  | "inconclusive";

/** One try at one configuration. */
export interface Try {
  readonly uuid: string;
  readonly checksum: string;
  /** How often this checksum has been written, this try included. */
  readonly tries: number;
}

export interface Failure extends Try {
  readonly verdict: Verdict;
  readonly problem: Problem;
  readonly firmware: string;
  /** Wall time, for people. */
  readonly time: number;
  /** Monotonic time, which means something only during `boot`. */
  readonly at: number;
  readonly boot: string;
}

export interface Attempt {
  /** Without one, the latest try is the one that the record calls applied. */
  readonly failure?: Failure | undefined;
  readonly reported: boolean;
}

/**
 * The file names the applied configuration that it follows. Confirming a change therefore outdates
 * it, and makes the `applied` report due, with no second write.
 */
function follows({ applied }: RecordHead): string {
  return applied ? `${applied.generation} ${applied.checksum}` : "nothing";
}

function parseAttempt(text: string | undefined, head: RecordHead): Attempt {
  const stored = parseObject(text);
  refuseLaterFormat(ATTEMPT, stored?.format);
  if (stored?.follows !== follows(head)) return { reported: false };
  const failure = stored.failure as Failure | undefined;
  const sound = typeof failure?.problem?.message === "string";
  return { failure: sound ? failure : undefined, reported: stored.reported === true };
}

export function readAttempt(files: Pick<Files, "read">, head: RecordHead): Attempt {
  return parseAttempt(files.read(ATTEMPT), head);
}

/** Keeps the attempt on flash, and in memory for as long as the flash will not take it. */
export class AttemptBook {
  private readonly world: World;
  private unsaved: string | undefined;

  constructor(world: World) {
    this.world = world;
  }

  read(head: RecordHead): Attempt {
    return parseAttempt(this.unsaved ?? this.world.files.read(ATTEMPT), head);
  }

  write(attempt: Attempt): void {
    const head = readHead(this.world.files);
    this.unsaved = `${JSON.stringify({ format: FORMAT, follows: follows(head), ...attempt })}\n`;
    tolerate(this.world.log, "store the outcome", () => this.flush());
  }

  /** Tries the flash again. Its refusal has been logged once, which is enough. */
  flushQuietly(): void {
    tolerate(
      () => undefined,
      "store the outcome",
      () => this.flush(),
    );
  }

  private flush(): void {
    if (this.unsaved === undefined) return;
    ensureStateFolder(this.world.files);
    saveFile(this.world.files, ATTEMPT, this.unsaved, PRIVATE_FILE);
    this.unsaved = undefined;
  }
}
