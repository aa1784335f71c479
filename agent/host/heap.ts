import host from "belay:host";

/** Growth below this is not worth a collection, which costs more than an idle poll does. */
const SLACK = 96 * 1024;

let trimmedSize = 0;

export function releaseMemory(): void {
  if (host.heapSize() < trimmedSize + SLACK) return;
  host.trimHeap();
  trimmedSize = host.heapSize();
}
