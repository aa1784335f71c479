/** Calls to the router, and their failures in plain words. */

/** What went wrong and what to do about it: one of belay's problems, or a call that failed. */
export interface Trouble {
  readonly message: string;
  readonly cure?: string;
  readonly code?: string;
  /** Nothing has failed yet. */
  readonly mild?: boolean;
}

export class CallError extends Error {
  readonly trouble: Trouble;

  constructor(trouble: Trouble) {
    super(trouble.message);
    this.trouble = trouble;
  }
}

const UNREACHABLE: Trouble = {
  message: "The router is not answering.",
  cure: "This page shows its state again as soon as it does.",
};

/** By what LuCI's error says. Its own text is never shown: some versions quote the arguments. */
const FAILURES: readonly (readonly [RegExp, Trouble])[] = [
  [
    /with (?:error -32000|ubus code 4):/,
    { code: "absent", message: "The service or file is missing on the router." },
  ],
  [
    /with (?:error -32002|ubus code 6):/,
    {
      code: "denied",
      message: "The router refused this.",
      cure: "Log in again, or wait until LuCI has finished applying its own changes.",
    },
  ],
  [
    /timed out|with (?:error -32003|ubus code 7):/,
    { ...UNREACHABLE, message: "The router did not answer in time." },
  ],
  [
    /with (?:error -?\d+|ubus code \d+):/,
    { message: "The router could not do this.", cure: "Its system log may say why." },
  ],
];

/** Rejects with a CallError. No call is batched, or a slow one would hold up the countdown. */
export async function call<Reply>(object: string, method: string, args = {}): Promise<Reply> {
  const params = Object.keys(args);
  const send = rpc.declare({ object, method, params, reject: true, nobatch: true });
  try {
    return (await send(...Object.values(args))) as Reply;
  } catch (error) {
    const known = FAILURES.find(([pattern]) => pattern.test(String(error)));
    throw new CallError(known?.[1] ?? UNREACHABLE);
  }
}

export function troubleOf(error: unknown): Trouble {
  return error instanceof CallError ? error.trouble : { message: String(error) };
}
