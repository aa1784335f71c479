import { Refusal } from "../problems/problem.ts";

export function damaged(fault: string): Refusal {
  return new Refusal("bad-archive", `The archive is damaged: ${fault}.`);
}
