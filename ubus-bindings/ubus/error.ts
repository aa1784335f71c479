import type { UbusTable } from "./bus.ts";

export const Status = {
  Ok: 0,
  InvalidCommand: 1,
  InvalidArgument: 2,
  MethodNotFound: 3,
  NotFound: 4,
  NoData: 5,
  PermissionDenied: 6,
  Timeout: 7,
  NotSupported: 8,
  UnknownError: 9,
  ConnectionFailed: 10,
  NoMemory: 11,
  ParseError: 12,
  SystemError: 13,
} as const;

const DESCRIPTIONS = [
  "success",
  "invalid command",
  "invalid argument",
  "method not found",
  "not found",
  "no data",
  "permission denied",
  "timed out",
  "not supported",
  "unknown error",
  "connection failed",
  "out of memory",
  "malformed message",
  "system error",
];

/** A ubus request that failed. `status` is usually one of `Status`, but a service may send any. */
export class UbusError extends Error {
  readonly status: number;
  /** What the service answered before it reported the failure. */
  readonly data: UbusTable | undefined;

  constructor(status: number, message?: string, data?: UbusTable) {
    super(message ?? DESCRIPTIONS[status] ?? `status ${status}`);
    this.status = status;
    this.data = data;
  }
}

/** Any thrown value as a UbusError. One that is not a UbusError yet gets `status`. */
export function asUbusError(error: unknown, status: number): UbusError {
  if (error instanceof UbusError) return error;
  return new UbusError(status, error instanceof Error ? error.message : String(error));
}

/** The same failure, its message led by what was being done, such as `call system board`. */
export function failureOf(subject: string, error: unknown): UbusError {
  const { status, message, data } = asUbusError(error, Status.UnknownError);
  return new UbusError(status, `ubus ${subject}: ${message}`, data);
}

/** Bytes that are not in the wire format. */
export function malformed(what: string): UbusError {
  return new UbusError(Status.ParseError, `malformed message: ${what}`);
}

/** A value that the wire format cannot carry. */
export function unsendable(why: string): UbusError {
  return new UbusError(Status.InvalidArgument, why);
}

export function hasStatus(error: unknown, status: number): boolean {
  return error instanceof UbusError && error.status === status;
}
