import type { ProblemCode } from "./catalog.ts";

/** Something wrong, as data: `status`, the log and the controller's report all show this. */
export interface Problem {
  readonly code: ProblemCode;
  /** One sentence with the cause first, and no secret. */
  readonly message: string;
}

/** Thrown when work stops for a reason that can be named. */
export class Refusal extends Error {
  readonly problem: Problem;

  constructor(code: ProblemCode, message: string) {
    super(message);
    this.problem = { code, message };
  }
}
