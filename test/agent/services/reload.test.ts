import { expect, test } from "vitest";
import { commandsFor } from "../../../agent/services/reload.ts";
import { MemoryFiles } from "../../lab/memory-files.ts";
import { startSimulation } from "../../lab/sim/simulation.ts";
import { BROAD, WAN_LOCKOUT } from "../transaction/changes.ts";

const WITH_TRIGGERS = { content: "service_triggers() { :; }", mode: 0o755 };
const FILES = new MemoryFiles({
  "/etc/init.d/network": WITH_TRIGGERS,
  "/etc/init.d/dnsmasq": WITH_TRIGGERS,
  "/etc/init.d/plain": { content: "", mode: 0o755 },
  "/etc/init.d/switched-off": { content: "", mode: 0o644 },
  "/sbin/wifi": { content: "", mode: 0o755 },
});

test.each([
  ["reload", "network", true, []],
  ["reload", "plain", true, ["/etc/init.d/plain reload"]],
  ["reload", "wireless", false, ["/etc/init.d/network reload"]],
  ["reload", "dhcp", false, ["/etc/init.d/dnsmasq reload"]],
  ["reload", "switched-off", false, []],
  ["restart", "dhcp", false, ["/etc/init.d/dnsmasq restart"]],
  ["restart", "wireless", false, ["/sbin/wifi"]],
] as const)("%s %s, heard by procd: %s, runs %j", (kind, name, announced, lines) => {
  const commands = commandsFor(FILES, { kind, name }, announced);
  expect(commands.map(({ program, args = [] }) => [program, ...args].join(" "))).toEqual(lines);
});

test.each([true, false])(
  "each changed service reloads once, with ubusd up: %s",
  async (running) => {
    const sim = await startSimulation();
    const seen = sim.router.reloads().length;
    sim.router.bus.running = running;
    sim.router.addService("extra");
    await sim.push(BROAD);
    expect(sim.router.reloads().slice(seen).sort()).toEqual(["extra", "network", "system"]);
  },
);

test("a lockout is undone though procd and netifd never answer", async () => {
  const sim = await startSimulation();
  sim.router.bus.hung.add("service").add("network.interface");
  expect((await sim.push(WAN_LOCKOUT)).reason).toContain("[lockout]");
});
