import host from "belay:host";

/** Growth below this is not worth giving back, as the next poll would only take it again. */
const SLACK = 96 * 1024;

/** The least in use since the last collection, which may have come in the middle of other work. */
let least = 0;

export function releaseMemory(): void {
  const used = host.heapUsed();
  least = Math.min(least, used);
  if (host.heapSize() < least + SLACK) return;
  // Counting references frees nearly all, and a search for the rest costs more than a poll does.
  const collect = used >= least + SLACK / 2;
  host.trimHeap(collect);
  if (collect) least = host.heapUsed();
}
