import type { Failure } from "../../../../agent/store/attempt.ts";

export function failure(changes: Partial<Failure> = {}): Failure {
  return {
    uuid: "aabb",
    checksum: "new",
    firmware: "24.10",
    tries: 1,
    verdict: "blamed",
    problem: { code: "lockout", message: "wan lost its address" },
    time: 0,
    at: 0,
    boot: "boot",
    ...changes,
  };
}
