interface Timer {
  readonly at: number;
  readonly order: number;
  callback: (() => void) | undefined;
}

const precedes = (a: Timer, b: Timer): boolean => (a.at - b.at || a.order - b.order) < 0;

/** A binary heap, so that a fleet can share a clock. Timers for one instant keep their order. */
export class TimerQueue {
  readonly #heap: Timer[] = [];
  #added = 0;

  /** Returns the way to cancel. */
  add(at: number, callback: () => void): () => void {
    const heap = this.#heap;
    const timer: Timer = { at, order: this.#added++, callback };
    let index = heap.length;
    while (index > 0 && precedes(timer, heap[(index - 1) >> 1])) {
      heap[index] = heap[(index - 1) >> 1];
      index = (index - 1) >> 1;
    }
    heap[index] = timer;
    return () => {
      timer.callback = undefined;
    };
  }

  /** Takes out the earliest timer, unless it is later than `end`. */
  takeDue(end: number): { at: number; callback: () => void } | undefined {
    while (this.#heap.length > 0 && this.#heap[0].at <= end) {
      const { at, callback } = this.#pop();
      if (callback) return { at, callback };
    }
    return undefined;
  }

  #pop(): Timer {
    const heap = this.#heap;
    const [first] = heap;
    const last = heap.pop() as Timer;
    if (last === first) return first;
    let index = 0;
    for (let child = 1; child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], last)) break;
      heap[index] = heap[child];
      index = child;
    }
    heap[index] = last;
    return first;
  }
}
