import type { ServedFiles } from "../lab/controller/controller.ts";
import { BASE, section } from "../lab/lab.ts";
import type { Rig } from "./rig.ts";

/** The size of the archive that the targets speak of. */
export const RULES = 200;

function port(index: number, revision: number): number {
  return 10_000 + index + (index % 10 === 0 ? revision : 0);
}

export function firewall(rules: number, revision: number): ServedFiles {
  const sections = Array.from({ length: rules }, (_, index) =>
    section("rule", `allow_${index}`, {
      name: `Allow-${index}`,
      src: "wan",
      proto: "tcp",
      src_ip: `203.0.113.${index % 250}`,
      dest_port: port(index, revision),
      target: "ACCEPT",
    }),
  );
  return { ...BASE, "etc/config/firewall": `package firewall\n${sections.join("")}` };
}

/** Applies `rules` rules and gives the CPU it took. Each revision changes one rule in ten. */
export async function applyRules(rig: Rig, rules: number, revision = 0): Promise<number> {
  const { router } = rig.lab;
  const events = router.calls.of("event").length;
  const cpu = await rig.apply(firewall(rules, revision));
  const last = rules - 10;
  const isWritten = router.uci(`firewall.allow_${last}.dest_port`) === `${port(last, revision)}`;
  if (!isWritten || !router.calls.of("event").slice(events).includes("firewall")) {
    throw new Error("The agent reported success, but did not write and reload the firewall.");
  }
  return cpu;
}
