import { useCallback, useEffect, useRef, useState } from "preact/hooks";
import { type Trouble, troubleOf } from "./ubus.ts";

export interface Reading<Value> {
  /** The latest that was read. It outlives a failure. */
  readonly value?: Value;
  /** When that was, by `performance.now()`. */
  readonly at?: number;
  /** Why the latest try failed. */
  readonly trouble?: Trouble;
  refresh(): Promise<void>;
}

/** Reads at once, whenever `key` changes, and every `seconds` while LuCI polls and the page shows. */
export function useReading<Value>(
  read: () => Promise<Value>,
  { key, seconds }: { key?: string; seconds?: number } = {},
): Reading<Value> {
  const [state, setState] = useState<Omit<Reading<Value>, "refresh">>({});
  const turns = useRef({ asked: 0, shown: 0 }).current;
  const refresh = useCallback(async (): Promise<void> => {
    const turn = ++turns.asked;
    const found = await read().then(
      (value) => ({ value, at: performance.now(), trouble: undefined }),
      (error) => ({ trouble: troubleOf(error) }),
    );
    // A slow answer must not replace a newer one.
    if (turn < turns.shown) return;
    turns.shown = turn;
    setState((former) => ({ ...former, ...found }));
  }, [key]);

  useEffect(() => {
    const first = refresh();
    if (seconds === undefined) return undefined;
    const again = (): Promise<void> =>
      document.hidden || turns.shown < turns.asked ? first : refresh();
    poll.add(again, seconds);
    return (): void => poll.remove(again);
  }, [refresh]);
  return { ...state, refresh };
}
