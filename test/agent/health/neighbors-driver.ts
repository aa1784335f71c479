/** A bundle that prints the neighbours of its own network namespace, with a root's device names. */
import { collectNeighbors } from "../../../agent/health/neighbors.ts";
import { openSources } from "../../../agent/health/sources.ts";
import { run } from "../../../agent/host/launch.ts";
import { netlink } from "../../../agent/host/netlink.ts";

await run(async (launch) => {
  const sandbox = launch.open(launch.args[0]);
  const real = await collectNeighbors(openSources({ ...sandbox, netlink }));
  const underRoot = await collectNeighbors(openSources(sandbox));
  launch.terminal.out(JSON.stringify({ real, underRoot }));
  return 0;
});
