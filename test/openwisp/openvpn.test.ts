import { createPrivateKey, X509Certificate } from "node:crypto";
import { expect, test } from "vitest";
import { startManagedRouter } from "./managed-router.ts";

const SERVER = {
  name: "management",
  mode: "server",
  proto: "udp",
  port: 1194,
  dev: "tun0",
  dev_type: "tun",
  tls_server: true,
  ca: "ca.pem",
  cert: "cert.pem",
  key: "key.pem",
  dh: "dh.pem",
};

test("an OpenVPN client gets the server's certificates, restarts on renewal, and goes again", async (context) => {
  const managed = await startManagedRouter(context);
  const { api, organization, router } = managed;
  router.addService("openvpn", ["openvpn"]);
  const ca = await organization.add("controller/ca/", { common_name: "Lab authority" });
  const vpn = await organization.add("controller/vpn/", {
    backend: "openwisp_controller.vpn_backends.OpenVpn",
    host: "vpn.example",
    ca,
    // Never sent to clients. Without a value the server spends minutes computing one.
    dh: "unused",
    config: { openvpn: [SERVER] },
  });
  const restarts = () =>
    router.calls.of("init").filter((call) => call === "openvpn restart").length;

  expect(await managed.assign(await organization.addVpnTemplate(vpn))).toMatchObject({
    status: "applied",
  });

  expect(router.uci("openvpn.management.remote")).toEqual(["vpn.example 1194"]);
  const pathOf = (option: string) => String(router.uci(`openvpn.management.${option}`));
  const paths = ["ca", "cert", "key"].map(pathOf);
  for (const path of paths) {
    expect(path).toMatch(/^\/etc\/x509\/.*\.pem$/);
    expect(router.mode(path), path).toBe(0o600);
  }
  const certificate = () => new X509Certificate(router.read(pathOf("cert")));
  const expectUsable = () => {
    const authority = new X509Certificate(router.read(pathOf("ca")));
    expect(certificate().verify(authority.publicKey)).toBe(true);
    expect(certificate().checkPrivateKey(createPrivateKey(router.read(pathOf("key"))))).toBe(true);
  };
  expectUsable();
  const first = certificate().fingerprint256;
  const issued = await organization.list<{ id: number; certificate: string }>("controller/cert/");
  const own = issued.find((each) => new X509Certificate(each.certificate).fingerprint256 === first);
  expect(own).toBeDefined();
  expect(router.reloads()).toContain("openvpn");
  const earlierRestarts = restarts();

  await api.call("POST", `controller/cert/${own?.id}/renew/`);
  await managed.until("the new certificate", async () => certificate().fingerprint256 !== first);
  expect(await managed.outcome()).toMatchObject({ status: "applied" });
  expectUsable();
  expect(restarts()).toBe(earlierRestarts + 1);

  expect(await managed.assign()).toMatchObject({ status: "applied" });
  expect([...paths, "/etc/config/openvpn"].filter((path) => router.exists(path))).toEqual([]);
  expect(router.log()).not.toContain("PRIVATE KEY");
});
