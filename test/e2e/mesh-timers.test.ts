import { expect, test } from "vitest";
import { freshLab, section } from "../lab/lab.ts";
import { networkGraph, Oonf, randomMesh } from "../lab/routing-daemons.ts";

test("a router with no controller tunes OONF over TCP, and stops amid a large mesh", async (context) => {
  const { router } = await freshLab(context);
  const oonf = new Oonf();
  const { port, close } = await oonf.listen();
  context.onTestFinished(close);
  oonf.graphs.set("ipv6_0", networkGraph([1, 2, 3, 4].map((leaf) => [0, leaf, 1])));
  router.remove("/etc/config/openwisp");
  router.write("/etc/config/belay", section("mesh_timers", "timers", { protocol: "oonf", port }));
  router.startDaemon();
  await router.until("the timers", () => router.log().includes("hello 2.265 s, TC 3.53 s"));
  expect(oonf.committed.get("olsrv2.tc_interval")).toEqual(["3.53"]);

  oonf.graphs.set("ipv6_0", networkGraph(randomMesh(2000)));
  oonf.heard.length = 0;
  router.signal("SIGUSR1");
  await router.until("a reading", () => oonf.heard.length > 0);
  await router.status();
  expect(await router.stopDaemon()).toMatchObject({ code: 0 });
  expect(oonf.heard).toEqual(["/netjsoninfo filter graph ipv6_0/quit"]);
});
