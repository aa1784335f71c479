/** A sample that waits to be sent. */
export interface Waiting {
  readonly json: string;
  /** On the monotonic clock, so that it can be dated rightly once NTP has synced. */
  readonly takenAt: number;
}

export const MAX_SAMPLES = 288;
const MAX_CHARACTERS = 256 * 1024;

/** Samples in RAM, oldest first. The oldest make way, and the newest is kept whatever its size. */
export class SampleQueue {
  #samples: Waiting[] = [];
  #characters = 0;

  get length(): number {
    return this.#samples.length;
  }

  get oldest(): Waiting | undefined {
    return this.#samples[0];
  }

  /** When RAM is short the new sample takes the place of the oldest. */
  add(sample: Waiting, shortOfMemory: boolean): void {
    if (shortOfMemory) this.#shift();
    this.#samples.push(sample);
    this.#characters += sample.json.length;
    while (this.length > MAX_SAMPLES || (this.length > 1 && this.#characters > MAX_CHARACTERS)) {
      this.#shift();
    }
  }

  /** Takes out what was `oldest`, unless it has made way since. */
  remove(sample: Waiting): void {
    if (this.oldest === sample) this.#shift();
  }

  #shift(): void {
    this.#characters -= this.#samples.shift()?.json.length ?? 0;
  }
}
