import type { Problem } from "../problems/problem.ts";
import { readSettings, SETTINGS_PATHS } from "../settings/read.ts";
import type { Overrides, Settings } from "../settings/settings.ts";
import type { Files } from "../world/files.ts";

/** The settings in force. While their files are damaged, the last sound ones stay. */
export class CurrentSettings {
  value: Settings = readSettings(() => undefined).settings;
  problems: readonly Problem[] = [];
  /** The router may then have an identity that `value` lacks. */
  damaged = false;
  private texts: (string | undefined)[] | undefined;
  private hasBeenSound = false;

  /** Reads the files again, and says whether they had changed. */
  refresh(files: Pick<Files, "read">, overrides?: Overrides): boolean {
    const texts = SETTINGS_PATHS.map((path) => readOrFault(files, path));
    if (this.texts?.every((text, index) => text === texts[index])) return false;
    const { settings, problems, damaged } = readSettings((path) => files.read(path), overrides);
    // What looked like damage may have been a read that failed, so it is not remembered.
    const isRepeat = damaged && this.damaged;
    this.texts = damaged ? undefined : texts;
    if (!damaged || !this.hasBeenSound) this.value = settings;
    this.hasBeenSound ||= !damaged;
    this.problems = problems;
    this.damaged = damaged;
    return !isRepeat;
  }
}

function readOrFault(files: Pick<Files, "read">, path: string): string | undefined {
  try {
    return files.read(path);
  } catch (error) {
    return String(error);
  }
}
