import { expect, test } from "vitest";
import type { Launch } from "../../../agent/world/world.ts";
import { faults, SECOND } from "../../lab/sim/simulation.ts";
import { SECRET } from "./facts.ts";
import { HAZARDS } from "./hazards.ts";
import type { Site } from "./site.ts";
import type { Invariant } from "./verdict.ts";
import { runYear } from "./year.ts";

test("the promises hold through four years of every hazard", async () => {
  const events = new Set<string>();
  for (const seed of [1, 2, 3, 4]) {
    const { failure, counts } = await runYear(seed);
    expect(failure && `${failure.story}\n${failure.cause}`).toBeUndefined();
    for (const event of Object.keys(counts)) events.add(event);
  }
  expect([...events]).toEqual(
    expect.arrayContaining([
      ...HAZARDS.map(({ name }) => `hazards: ${name}`),
      ...["good", "lockout", "faulty"].map((kind) => `changes: ${kind}`),
      ...["controller", "guard"].map((source) => `outcomes: ${source} change undone`),
      ...["controller", "guard", "rollback"].map(
        (source) => `outcomes: ${source} change confirmed`,
      ),
    ]),
  );
});

test("a seed replays to the same events and log lines, at the same times", async () => {
  const first = await runYear(7, { weeks: 12 });
  expect(await runYear(7, { weeks: 12 })).toEqual(first);
  expect((await runYear(8, { weeks: 12 })).digest).not.toBe(first.digest);
});

/** Has the agent do one thing more, as the controller gets such a call. */
function alsoAt(
  call: "checksum" | "download-config",
  act: (world: ReturnType<Launch["open"]>) => void,
) {
  return ({ sim, router }: Site) =>
    sim.controller.intercept(call, (_call, proceed) => {
      if (router.isOn) {
        router.spawn([], async (launch) => {
          act(launch.open("/"));
          return 0;
        });
      }
      return proceed();
    });
}

const SABOTAGES: [Invariant, string, (site: Site) => unknown][] = [
  [
    "whole",
    "one file of a change is not written",
    ({ router }) =>
      router.hooks.add(({ to }) => (to === "/etc/config/system" ? "skip" : undefined)),
  ],
  [
    "whole",
    "the flash ignores the syncing of files",
    ({ router }) =>
      router.hooks.add(({ name, path }) =>
        name === "sync" && path.startsWith("/etc/config/") ? "skip" : undefined,
      ),
  ],
  [
    "confirmed",
    "the agent skips its probe",
    ({ router: { disk }, oracle }) => {
      const settings = `${disk.read("/etc/config/openwisp")}`.trimEnd();
      disk.put("/etc/config/openwisp", `${settings}\n\toption test_config '0'\n`);
      oracle.edited({ key: "openwisp.http.test_config", value: "0" }, "edits");
    },
  ],
  [
    "confirmed",
    "the old uplink outlives the hold",
    ({ router }) =>
      Object.defineProperty(router.netifd, "dropDelay", { get: () => 60 * SECOND, set() {} }),
  ],
  [
    "checked",
    "a file is touched before the download is read",
    alsoAt("download-config", ({ files }) => files.write("/etc/banner", "", { mode: 0o644 })),
  ],
  [
    "unmanaged",
    "a setting that nobody manages changes",
    ({ router: { disk } }) =>
      disk.put("/etc/config/dhcp", `${disk.read("/etc/config/dhcp")}`.replace("12h", "1h")),
  ],
  [
    "alive",
    "the daemon exits on an answer",
    (site) =>
      site.sim.controller.intercept("report-status", (_call, proceed) => {
        site.daemon?.signal("SIGTERM");
        return proceed();
      }),
  ],
  [
    "idle",
    "each poll writes to flash",
    alsoAt("checksum", ({ files }) => files.write("/etc/belay/polled", "", { mode: 0o600 })),
  ],
  [
    "idle",
    "each poll starts a process",
    alsoAt("checksum", ({ processes }) => processes.start({ program: "/etc/init.d/odhcpd" })),
  ],
  [
    "deadline",
    "the agent's clock runs 3% slow",
    ({ router }) => {
      const monotonic = router.monotonic.bind(router);
      router.monotonic = () => Math.round(monotonic() * 0.97);
    },
  ],
  [
    "reports",
    "every report says applied",
    ({ sim }) =>
      sim.controller.intercept("report-status", ({ fields }, proceed) => {
        (fields as Map<string, string>).set("status", "applied");
        return proceed();
      }),
  ],
  ["secrets", "a password is logged", alsoAt("download-config", ({ log }) => log("info", SECRET))],
  [
    "convergence",
    "reports never arrive",
    ({ sim }) => sim.controller.intercept("report-status", faults.lostRequest()),
  ],
];

test.each(SABOTAGES)("the invariant '%s' fails when %s", async (invariant, _how, spoil) => {
  const { failure } = await runYear(1, {
    sabotage: (site, week) => void (week === 2 && spoil(site)),
  });
  expect(failure?.invariant, failure?.cause).toBe(invariant);
});
