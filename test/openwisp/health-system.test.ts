import { expect, test } from "vitest";
import { HARDWARE } from "../lab/router/hardware.ts";
import { addModem } from "../lab/router/modem.ts";
import { type ManagedRouter, startManagedRouter } from "./managed-router.ts";

interface Monitoring {
  data: { resources: { disk: { used_bytes: number; size_bytes: number }[] } };
  charts: { title: string; summary: Record<string, number | null> }[];
}

/** Sets a device's counters, in GB, and waits until the server has charted a sample with them. */
async function chart(managed: ManagedRouter, device: string, received: number, sent: number) {
  const { router } = managed;
  router.write(`/sys/class/net/${device}/statistics/rx_bytes`, `${received * 1e9}\n`);
  router.write(`/sys/class/net/${device}/statistics/tx_bytes`, `${sent * 1e9}\n`);
  router.write(`/sys/class/net/${device}/flags`, "0x1003\n");
  router.signal("SIGUSR1");
  return managed.until(`${received} GB on ${device}`, async () => {
    const path = `monitoring/device/${managed.id}/?status=true&time=1d`;
    const { data, charts } = await managed.api.call<Monitoring>("GET", path);
    const summaries = Object.fromEntries(charts.map(({ title, summary }) => [title, summary]));
    return (summaries[`Traffic: ${device}`]?.download ?? 0) >= received && { data, summaries };
  });
}

function expectResourceCharts({ data, summaries }: Awaited<ReturnType<typeof chart>>) {
  const { available, total } = HARDWARE.memory;
  const [{ used_bytes = 0, size_bytes = 0 } = {}] = data.resources.disk;
  expect(summaries["CPU Load"]?.CPU_load).toBeCloseTo(8, 0);
  expect(summaries["Memory Usage"]?.memory_usage).toBeCloseTo(100 * (1 - available / total), 0);
  expect(summaries["Disk Usage"]?.disk_usage).toBeCloseTo((100 * used_bytes) / size_bytes, 0);
}

test("a wired router's sample is stored and charted, without its one faulty lease", async (context) => {
  const managed = await startManagedRouter(context);
  const { router } = managed;
  router.write("/overlay/upper/file", "");
  router.write("/proc/stat", "cpu  10 20 30 40 50 60 70 0 0 0\n");
  router.write("/proc/1/stat", "1 (procd) S 0 1 1\n");
  router.write("/proc/net/nf_conntrack", "ipv4     2 tcp      6 7440 ESTABLISHED\n");
  router.write(
    "/tmp/dhcp.leases",
    "1790000000 02:00:00:00:00:01 192.168.1.300 bad *\n0 02:00:00:00:00:02 192.168.1.2 caf\udce9 *\n",
  );

  await chart(managed, "eth2", 3, 1);
  const stored = await chart(managed, "eth2", 5, 2);

  expect(stored.summaries["Traffic: eth2"]).toMatchObject({ download: 5, upload: 2 });
  expectResourceCharts(stored);
  expect(stored.data).toMatchObject({
    resources: {
      cpu: { user: 10, softirq: 70 },
      processes: { sleeping: 1 },
      connections: { ipv4: { tcp: 1, udp: 0 } },
      flash: { total: stored.data.resources.disk[0]?.size_bytes },
    },
    dhcp_leases: [{ ip: "192.168.1.2", client_name: "caf\ufffd" }],
  });
});

test("an LTE router's sample is stored, and its signal charted", async (context) => {
  const managed = await startManagedRouter(context);
  managed.router.write("/overlay/upper/file", "");
  addModem(managed.router);

  const stored = await chart(managed, "wwan0", 4, 1);

  expectResourceCharts(stored);
  expect(stored.summaries).toMatchObject({
    "Traffic: wwan0": { download: 4, upload: 1 },
    "Signal Strength (RSSI)": { signal_strength: -61, signal_power: -88 },
    "Signal Quality (RSRQ)": { signal_quality: -11, signal_to_noise_ratio: 15 },
    "Access Technology": { access_tech: 4 },
  });
  expect(stored.data).toMatchObject({
    interfaces: expect.arrayContaining([
      expect.objectContaining({
        name: "wwan0",
        type: "modem-manager",
        mobile: expect.objectContaining({ operator_code: "00101", operator_name: "Test Net" }),
      }),
    ]),
  });
});
