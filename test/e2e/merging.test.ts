// Archives that OpenWISP's own renderer made, served to the real program.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { BASE, freshLab, section } from "../lab/lab.ts";
import { describeShared, sharedPath } from "../lab/shared-data.ts";

/** Some of the UCI that each archive must leave, stock settings included; or why it is refused. */
const EXPECTED = {
  "empty.tar.gz": { "network.wan.proto": "dhcp" },
  "typical-ap.tar.gz": {
    "system.system.hostname": "lobby-ap",
    "system.system.log_size": "128",
    "network.device_lan.ports": ["eth0"],
    "network.@device[1]": undefined,
    "network.lan.proto": "dhcp",
    "wireless.wifi_wlan0.ssid": "Lobby",
    "wireless.default_radio0": undefined,
  },
  "file-modes.tar.gz": {},
  "long-path-pax.tar.gz": {},
  "duplicate-member.tar.gz": { "system.system.hostname": "from-file" },
  "openvpn-client.tar.gz": { "openvpn.management.cert": "/etc/x509/client.pem" },
  "non-ascii-truncated.tar.gz": /non-ASCII/,
  "apostrophe.tar.gz": /wireless line \d+: .*apostrophe/,
};

describeShared("OpenWISP's archives", "data/archives", () => {
  const read = (name: string) => readFileSync(sharedPath(`data/archives/${name}`));

  for (const { file, md5, members } of JSON.parse(String(read("index.json")))) {
    const expected = EXPECTED[file];
    const options = { serve: read(file) };

    if (expected instanceof RegExp) {
      test.concurrent(`${file} is refused with its cause, and nothing changes`, async (context) => {
        const { router, controller } = await freshLab(context, options);
        await router.belay("join", router.url, "lab-secret");
        const files = router.contents();
        expect(await router.sync()).toMatchObject({ outcome: "failed" });
        const reason = expect.stringMatching(expected);
        expect(controller.reports).toMatchObject([{ status: "error", reason }]);
        expect(router.contents()).toEqual(files);
        expect(router.calls.all()).toEqual([]);
      });
      continue;
    }

    test.concurrent(`${file} is installed, and its files go when it does`, async (context) => {
      const { router, controller } = await freshLab(context, options);
      expect(await router.sync()).toMatchObject({ outcome: "applied", problem: null });
      expect(router.read("/etc/openwisp/checksum")).toBe(`${md5}\n`);
      for (const [path, value] of Object.entries(expected ?? {})) {
        expect(router.uci(path), path).toEqual(value);
      }
      const extras = members.filter(({ path }) => !path.startsWith("etc/config/"));
      for (const { path, mode, sha256 } of extras) {
        const digest = createHash("sha256")
          .update(readFileSync(router.path(path)))
          .digest("hex");
        expect([digest, router.mode(path)], path).toEqual([sha256, Number.parseInt(mode, 8)]);
      }

      controller.serve({ "etc/config/system": section("system", "system", { log_size: 64 }) });
      expect(await router.sync()).toMatchObject({ outcome: "applied" });
      expect(extras.filter(({ path }) => router.exists(path))).toEqual([]);
      expect(router.exists("/etc/config/openvpn")).toBe(false);
      expect(router.uci("system.system.hostname")).toBe("OpenWrt");
      expect(router.uci("network.lan.proto")).toBe("static");
    });
  }
});

test.concurrent("a renewed certificate restarts the service that names it, and no other", async (context) => {
  const withCertificate = (content: string) => ({
    ...BASE,
    "etc/config/openvpn": section("openvpn", "management", { cert: "/etc/x509/client.pem" }),
    "etc/x509/client.pem": { content, mode: 0o600 },
  });
  const lab = await freshLab(context, { serve: withCertificate("old\n") });
  const { router } = lab;
  router.addService("openvpn", ["openvpn"]);
  await lab.start();

  const seen = router.calls.all().length;
  expect(await lab.push(withCertificate("renewed\n"))).toMatchObject({ status: "applied" });
  await lab.settle();
  expect(router.calls.all().slice(seen)).toEqual(["init openvpn restart"]);
  expect(router.read("/etc/x509/client.pem")).toBe("renewed\n");
  expect(router.mode("/etc/x509/client.pem")).toBe(0o600);
});
