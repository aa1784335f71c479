import { section } from "../../lab/router/settings.ts";
import { addWifi } from "../../lab/router/wifi.ts";
import { stationMac, stationMacs, wifiDevice } from "../../lab/router/wifi-replies.ts";
import type { Agent } from "../agent.ts";
import { median } from "../figure.ts";
import { Rig } from "../rig.ts";
import type { Scenario } from "../scenario.ts";
import { peakOf, pssOf } from "../usage.ts";

const SAMPLES = 9;
const LEASE_FILE = "/etc/dhcp.leases";

type Cost = Record<"cpu" | "idle" | "peak", number>;

/** A dual-band access point that samples every second, and polls too seldom to count. */
function costOf(agent: Agent, clients: number, leases: number): Promise<Cost> {
  const half = clients / 2;
  const furnish = async ({ lab: { router } }: Rig): Promise<void> => {
    await addWifi(router, [
      wifiDevice("phy0-ap0", { channel: 6, frequency: 2437, stations: stationMacs(half) }),
      wifiDevice("phy1-ap0", { stations: stationMacs(half, half) }),
    ]);
    const lease = (_: unknown, n: number): string =>
      `1790000000 ${stationMac(n)} 10.0.${n >> 8}.${n & 255} client-${n} 01:${stationMac(n)}\n`;
    router.write(LEASE_FILE, Array.from({ length: leases }, lease).join(""));
    router.write("/etc/config/dhcp", section("dnsmasq", "main", { leasefile: LEASE_FILE }));
    const monitoring = section("monitoring", "monitoring", { bootup_delay: 0, interval: 1 });
    router.write("/etc/config/openwisp-monitoring", monitoring);
  };

  return Rig.with(agent, { interval: 3600, furnish }, async (rig) => {
    const { samples } = rig.lab.controller;
    const costs: number[] = [];
    let before = await rig.rest();
    while (costs.length < SAMPLES) {
      const seen = samples.length;
      await rig.lab.until("a sample", () => samples.length > seen);
      const after = await rig.rest();
      costs.push((after - before) / (samples.length - seen));
      before = after;
    }
    const { interfaces = [], dhcp_leases } = samples.at(-1)?.data ?? { type: "" };
    const sent = interfaces.flatMap(
      ({ wireless }) => (wireless as { clients?: [] })?.clients ?? [],
    );
    if (sent.length !== clients || (dhcp_leases as [] | undefined)?.length !== leases) {
      throw new Error(`The sample of ${clients} clients and ${leases} leases was not sent whole.`);
    }
    return { cpu: median(costs), idle: pssOf(rig.pid), peak: peakOf(rig.pid) };
  });
}

const health: Scenario = async ({ belay }) => {
  const few = await costOf(belay, 50, 50);
  const tenth = await costOf(belay, 50, 200);
  const many = await costOf(belay, 500, 2000);
  const note = `${tenth.cpu.toFixed(0)} ms, and ${many.cpu.toFixed(0)} ms with 500 clients and 2,000 leases`;
  const growth = many.cpu / tenth.cpu;
  return [
    { what: "CPU per sample, 50 clients", unit: "ms", belay: few.cpu, limit: 15 },
    { what: "CPU for ten times the clients", unit: "times", belay: growth, limit: 12, note },
    { what: "Idle PSS, access point", unit: "MB", belay: few.idle, limit: 4 },
    { what: "Peak memory, 500 clients", unit: "MB", belay: many.peak, limit: 10 },
  ];
};
export default health;
