import { readdirSync, renameSync } from "node:fs";
import { expect, test } from "vitest";
import { startManagedRouter } from "./managed-router.ts";

interface Monitoring {
  data: { interfaces: { name: string; statistics?: { rx_bytes: number } }[] } | null;
  /** The start of each period of the charts. */
  x: string[];
  charts: { title: string; traces: [string, (number | null)[]][] }[];
}

const GB = 1e9;
const HOUR = 3600_000;

test("a backlog outlives a killed daemon, and is booked once and at its own time", async (context) => {
  const managed = await startManagedRouter(context, { monitoring: { interval: 2 } });
  const { router } = managed;
  const folder = router.path("/tmp/belay/health");
  const queued = () => readdirSync(folder).filter((name) => !name.startsWith("."));
  let received = GB;
  router.netifd.moreDevices.set("eth9", () => ({
    type: "Network device",
    present: true,
    up: true,
    macaddr: "02:00:00:00:00:09",
    statistics: { rx_bytes: BigInt(received), tx_bytes: BigInt(received) },
  }));
  const stored = () =>
    managed.until(`${received} bytes`, async () => {
      const path = `monitoring/device/${managed.id}/?status=true&time=1d&timezone=UTC`;
      const reply = await managed.api.call<Monitoring>("GET", path);
      const device = reply.data?.interfaces.find(({ name }) => name === "eth9");
      return device?.statistics?.rx_bytes === received && reply;
    });
  const receiveOffline = async (bytes: number) => {
    received += bytes;
    const before = queued().length;
    await router.until("two more samples", () => queued().length >= before + 2, 20_000);
  };
  await stored();

  router.link.unplug();
  await receiveOffline(2 * GB);
  await receiveOffline(4 * GB);
  router.daemon.kill();
  await router.daemon.result;
  // The charts cannot tell seconds apart, so what waits is made three hours older.
  for (const name of queued()) {
    renameSync(`${folder}/${name}`, `${folder}/${Number(name) - 3 * HOUR}`);
  }
  router.startDaemon();
  await receiveOffline(8 * GB);
  router.link.plug();
  received += 16 * GB;
  await stored();

  const { x, charts } = await stored();
  const traces = charts.find(({ title }) => title === "Traffic: eth9")?.traces;
  const byHoursAgo: Record<number, number> = {};
  for (const [index, value] of (new Map(traces).get("download") ?? []).entries()) {
    const hours = Math.round((Date.now() - Date.parse(`${x[index]}Z`)) / HOUR);
    if (value) byHoursAgo[hours] = (byHoursAgo[hours] ?? 0) + value;
  }
  expect(byHoursAgo).toEqual({ 3: 2 + 4, 0: 1 + 8 + 16 });
});
