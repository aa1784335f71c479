/** Work under way. `result` never rejects, and settles soon after `cancel()`. */
export interface Task<Result> {
  readonly result: Promise<Result>;
  cancel(): void;
}
