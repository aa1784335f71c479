import { expect, test } from "vitest";
import { HARDWARE, UPLINK } from "../lab/router/hardware.ts";
import { startManagedRouter } from "./managed-router.ts";

interface Monitoring {
  /** The latest sample, and what the server has worked out from all of them. */
  data: object | null;
  charts: { title: string; summary: Record<string, number | null> }[];
  monitoring: { status: string };
}

test("a health sample is stored, and the server draws its charts from it", async (context) => {
  const managed = await startManagedRouter(context, { monitoring: { interval: 5 } });

  const { data, charts, monitoring } = await managed.until("a stored sample", async () => {
    const path = `monitoring/device/${managed.id}/?status=true&time=1d`;
    const stored = await managed.api.call<Monitoring>("GET", path);
    return stored.data && stored;
  });

  expect(data).toMatchObject({
    type: "DeviceMonitoring",
    general: { hostname: expect.any(String), uptime: expect.any(Number) },
    resources: { cpus: 1, load: [0.08, 0.03, 0.01], memory: HARDWARE.memory },
    interfaces: expect.arrayContaining([
      expect.objectContaining({ name: "br-lan", type: "bridge", bridge_members: ["eth0"] }),
      expect.objectContaining({
        name: UPLINK.port,
        mac: HARDWARE.ports.get(UPLINK.port),
        addresses: [expect.objectContaining({ address: UPLINK.lease, mask: 24, proto: "dhcp" })],
      }),
    ]),
  });
  // Charts are queried from InfluxDB, so these also show that the sample's date was right.
  const summaries = Object.fromEntries(charts.map(({ title, summary }) => [title, summary]));
  const { available, total } = HARDWARE.memory;
  expect(summaries["CPU Load"]?.CPU_load).toBeCloseTo(8, 0);
  expect(summaries["Memory Usage"]?.memory_usage).toBeCloseTo(100 * (1 - available / total), 0);
  expect(summaries).toHaveProperty([`Traffic: ${UPLINK.port}`]);
  expect(monitoring.status).toBe("ok");
});
