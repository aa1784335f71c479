import { BELAY } from "../agent.ts";
import { commandCpu } from "../command-cpu.ts";
import { Rig } from "../rig.ts";
import type { Scenario } from "../scenario.ts";

const INTERFACES = 200;

/** Ethernet ports, bridges, VLANs and access points in turn. */
function anInterface(index: number): object {
  const address = `10.${index >> 8}.${index & 255}.1`;
  const addresses = [{ proto: "static", family: "ipv4", address, mask: 24 }];
  const encryption = { protocol: "wpa2_personal", key: `passphrase ${index}` };
  const wireless = { radio: "radio0", mode: "access_point", ssid: `net ${index}`, encryption };
  const kinds = [
    { type: "ethernet", mtu: 1500, addresses },
    { type: "bridge", bridge_members: [`lan${index}`, `wan${index}`], stp: true, addresses },
    { type: "8021q", vid: index + 1 },
    { type: "wireless", wireless },
  ];
  return { name: `if${index}`, ...kinds[index % kinds.length] };
}

const render: Scenario = ({ belay }) =>
  Rig.with(belay, {}, async (rig) => {
    const cpuFor = (count: number): Promise<number> => {
      const interfaces = Array.from({ length: count }, (_, index) => anInterface(index));
      const general = { hostname: "bench", timezone: "Europe/Rome" };
      rig.lab.router.write("/etc/bench.json", JSON.stringify({ general, interfaces }, null, 2));
      return commandCpu(rig, [BELAY, "render", "/etc/bench.json"]);
    };
    const few = await cpuFor(INTERFACES);
    const many = await cpuFor(10 * INTERFACES);
    const note = `${few.toFixed(0)} ms and ${many.toFixed(0)} ms`;
    return [
      { what: `CPU to render ${INTERFACES} interfaces`, unit: "ms", belay: few, limit: 100 },
      {
        what: "CPU for ten times the interfaces",
        unit: "times",
        belay: many / few,
        limit: 12,
        note,
      },
    ];
  });
export default render;
