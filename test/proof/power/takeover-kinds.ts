/** The way over from openwisp-config, and the way back. */
import { deepEqual, match } from "node:assert/strict";
import { oldRouter, system, TEMPLATE } from "../../agent/takeover/old-router.ts";
import { BASE, section } from "../../lab/sim/simulation.ts";
import type { Kind } from "./kind.ts";

const MOTD = { ...BASE, "etc/motd": "sent\n" };

export const TAKEOVER_KINDS: readonly Kind[] = [
  {
    name: "a takeover, and a change that brings former values back",
    from: TEMPLATE,
    inherit: ({ belay = {}, monitoring = {} }) =>
      oldRouter({
        openwisp: { test_config: 1 },
        files: {
          "/etc/config/belay": section("belay", "main", belay),
          "/etc/config/openwisp-monitoring": section("monitoring", "monitoring", monitoring),
        },
      }).sim,
    to: {
      "etc/config/system": system({ notes: "sent" }),
      "etc/vpn/key": TEMPLATE["etc/vpn/key"],
      "etc/config/vpn": TEMPLATE["etc/config/vpn"],
    },
    verify: (router) =>
      deepEqual(
        [router.uci("system.system.hostname"), router.disk.read("/etc/banner")],
        ["OpenWrt", "stock banner\n"],
      ),
  },
  {
    name: "a handback, and a second takeover",
    from: MOTD,
    to: MOTD,
    restartsDaemon: true,
    async act({ router, facts }) {
      router.signal("SIGTERM");
      facts.handedBack = (await router.belay("handback")).code === 0;
      // Cuts are tried before file operations, and this makes some while the promise stands.
      await router.belay("history");
      facts.handedBack = false;
      router.startDaemon();
    },
    verify: (router) => match(router.log(), /nothing was applied since the handback/),
  },
];
