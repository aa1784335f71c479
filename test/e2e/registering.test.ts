// How a router gets its identity, and what it tells the controller about itself.
import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { faults, freshLab, section } from "../lab/lab.ts";
import { HARDWARE } from "../lab/router/hardware.ts";

const MAC = "02:BE:1A:00:00:01";
const ID_SCRIPT = "/usr/bin/serial-number";

const keyOf = (base: string) => createHash("md5").update(`${base}+lab-secret`).digest("hex");

test.concurrent("registers with openwisp-config's key, stores the identity and forgets the secret", async (context) => {
  const lab = await freshLab(context, { secret: "secret", openwisp: { tags: "mesh  roof" } });
  const { router, controller } = lab;
  router.write("/sys/class/net/eth0/address", "00:11:22:aa:bb:cc\n");
  await lab.start();

  const key = "731bba8f12525ff22f9a358813125351";
  expect(
    controller.requestsFor("register").map(({ fields }) => Object.fromEntries(fields)),
  ).toEqual([
    {
      backend: "netjsonconfig.OpenWrt",
      secret: "secret",
      key,
      name: "00:11:22:AA:BB:CC",
      mac_address: "00:11:22:AA:BB:CC",
      tags: "mesh roof",
      model: HARDWARE.model,
      os: HARDWARE.release.description,
      system: HARDWARE.system,
    },
  ]);
  expect(router.uci("openwisp.http.uuid")).toBe(controller.device.uuid);
  expect(router.uci("openwisp.http.key")).toBe(key);
  expect(router.uci("openwisp.http.shared_secret")).toBeUndefined();
  expect(router.log()).toContain(`registered as new device 00:11:22:AA:BB:CC`);
});

test.concurrent.for([
  ["the hardware id", { hardware_id_script: ID_SCRIPT }, keyOf("SN 42"), "SN 42"],
  [
    "the MAC, under hardware_id_key 0",
    { hardware_id_script: ID_SCRIPT, hardware_id_key: 0 },
    keyOf(MAC),
    "SN 42",
  ],
  [
    "the MAC, when the script is missing",
    { hardware_id_script: "/usr/bin/none" },
    keyOf(MAC),
    undefined,
  ],
  ["the MAC of mac_interface", { mac_interface: "eth1" }, keyOf("02:BE:1A:00:00:02"), undefined],
  [
    "the first MAC, when mac_interface is missing",
    { mac_interface: "eth9" },
    keyOf(MAC),
    undefined,
  ],
  ["the server, under consistent_key 0", { consistent_key: 0 }, undefined, undefined],
] as const)("the key comes from %s", async ([, openwisp, key, hardwareId], context) => {
  const { router, controller } = await freshLab(context, { openwisp });
  router.write(ID_SCRIPT, "#!/bin/sh\nprintf 'SN 42\\n\\n'\n", 0o755);
  expect(await router.sync()).toMatchObject({ outcome: "applied" });
  expect(controller.requestsFor("register")[0].fields.get("key")).toBe(key);
  expect(controller.device.hardwareId).toBe(hardwareId);
  expect(router.uci("openwisp.http.key")).toBe(controller.device.key);
});

test.concurrent("a hardware_id_script that prints nothing does not register with a shared key", async (context) => {
  const { router, controller } = await freshLab(context, {
    openwisp: { hardware_id_script: ID_SCRIPT },
  });
  router.write(ID_SCRIPT, "#!/bin/sh\nexit 3\n", 0o755);
  expect((await router.sync()).problem).toMatchObject({
    code: "no-identity",
    message: `hardware_id_script ${ID_SCRIPT} failed with exit code 3`,
  });
  expect(controller.requests).toEqual([]);
});

test.concurrent.for([
  ["roof-7", undefined, "roof-7"],
  ["Acme", "Acme", MAC],
])(
  "host name %s with default_hostname %s registers as %s",
  async ([hostname, default_hostname, name], context) => {
    const { router, controller } = await freshLab(context, { openwisp: { default_hostname } });
    router.write("/etc/config/system", `config system\n\toption hostname '${hostname}'\n`);
    await router.sync();
    expect(controller.device.name).toBe(name);
  },
);

test.concurrent("MACs that are random at each boot still give one device", async (context) => {
  const { router, controller } = await freshLab(context);
  const randomize = (byte: string) => {
    for (const [index, port] of [...HARDWARE.ports.keys()].entries()) {
      router.write(`/sys/class/net/${port}/address`, `06:${byte}:00:00:00:0${index}\n`);
      router.write(`/sys/class/net/${port}/addr_assign_type`, "1\n");
    }
  };
  randomize("aa");
  controller.intercept("register", faults.lostReply(), 1);
  expect(await router.sync()).toMatchObject({ outcome: "failed" });
  randomize("bb");
  expect(await router.sync()).toMatchObject({ outcome: "applied" });
  expect(controller.devices.map(({ mac }) => mac)).toEqual(["06:AA:00:00:00:00"]);
});

test.concurrent("an identity outlives a change of MAC, even with the secret at hand", async (context) => {
  const { router, controller } = await freshLab(context);
  await router.sync();
  router.write("/sys/class/net/eth0/address", "02:00:00:00:00:99\n");
  router.configure({ shared_secret: "lab-secret" });
  expect(await router.sync()).toMatchObject({ outcome: "unchanged" });
  expect(controller.requestsFor("register")).toHaveLength(1);
});

test.concurrent.for([{ uuid: "0123456789abcdef".repeat(2) }, { key: "left-over" }])(
  "half an identity, %o, counts as none",
  async (openwisp, context) => {
    const { router, controller } = await freshLab(context, { openwisp });
    expect((await router.status()).controller.registered).toBe(false);
    expect(await router.sync()).toMatchObject({ outcome: "applied" });
    expect(router.uci("openwisp.http.uuid")).toBe(controller.device.uuid);
    expect(router.uci("openwisp.http.key")).toBe(keyOf(MAC));
  },
);

test.concurrent.for([
  [403, { secret: "another" }, "unrecognized secret"],
  [404, { selfCreation: false }, "please create it first"],
  [400, { deviceLimit: 0 }, "reached its device limit"],
] as const)(
  "a registration refused with %i shows the reason and is tried again slowly",
  async ([status, policy, reason], context) => {
    const lab = await freshLab(context, {
      hotplug: true,
      openwisp: { registration_interval: 0.2 },
    });
    const { router, controller } = lab;
    const welcoming = { ...controller.registration };
    Object.assign(controller.registration, policy);
    router.startDaemon();
    expect(await lab.problem("registration-refused")).toMatch(new RegExp(`${status}.*${reason}`));
    await lab.until("a second try", () => controller.requestsFor("register").length >= 2);
    const [first, second] = controller.requestsFor("register");
    expect(second.at - first.at).toBeGreaterThanOrEqual(390);
    expect(router.hotplugEvents()).toContain("registration-failed");
    expect(router.log().split(reason)).toHaveLength(2);

    const report = await lab.reportAfter(() => Object.assign(controller.registration, welcoming));
    expect(report.status).toBe("applied");
  },
);

test.concurrent("no failure after registration leads to registering again", async (context) => {
  const { router, controller } = await freshLab(context);
  await router.sync();
  router.configure({ shared_secret: "lab-secret" });
  const settings = router.read("/etc/config/openwisp");
  const codeOfSync = async () => (await router.sync()).problem?.code;

  controller.device.key = "changed-on-the-server";
  expect(await codeOfSync()).toBe("key-refused");
  controller.delete();
  expect(await codeOfSync()).toBe("device-unknown");
  controller.intercept("*", faults.errorPage(500));
  expect(await codeOfSync()).toBe("controller-busy");
  router.link.unplug();
  expect(await codeOfSync()).toBe("unreachable");
  expect(controller.requestsFor("register")).toHaveLength(1);
  expect(router.read("/etc/config/openwisp")).toBe(settings);
});

test.concurrent.for([
  ["a UCI interface", "wan", true, "192.0.2.2"],
  ["a kernel name", "br-lan", true, "192.168.1.1"],
  ["an IPv6-only interface", "mgmt", true, "fd00:1::2"],
  ["a device that only the kernel knows", "lo", false, "127.0.0.1"],
  ["an interface that is not there", "tun7", true, undefined],
] as const)(
  "every call that stores the management IP carries that of %s",
  async ([, name, ubus, address], context) => {
    const { router, controller } = await freshLab(context, {
      ubus,
      openwisp: { management_interface: name, test_config: Number(name === "wan") },
    });
    const ip6addr = ["fe80::2/64", "fd00:1::2/64"];
    const mgmt = section("interface", "mgmt", { proto: "static", device: "wg0", ip6addr });
    router.write("/etc/config/network", router.read("/etc/config/network") + mgmt);
    router.netifd.reload();
    expect(await router.sync()).toMatchObject({ outcome: "applied" });
    for (const call of ["register", "checksum", "download-config"] as const) {
      const sent = controller.requestsFor(call).map(({ fields }) => fields.get("management_ip"));
      expect(new Set(sent), call).toEqual(new Set([address]));
    }
  },
);

test.concurrent("a management address that comes late is sent before the next interval", async (context) => {
  const openwisp = { management_interface: "vpn", interval: 600, management_interval: 1 };
  const lab = await freshLab(context, { openwisp });
  const { router, controller } = lab;
  await lab.reportAfter(() => router.startDaemon());
  const vpn = section("interface", "vpn", { proto: "static", ipaddr: "10.8.0.2/24" });
  router.write("/etc/config/network", router.read("/etc/config/network") + vpn);
  router.netifd.reload();
  expect(await lab.until("the address", () => controller.device.managementIp)).toBe("10.8.0.2");
});

test.concurrent("update-info goes once a boot, before the checksum, and not after registering", async (context) => {
  const { router, controller } = await freshLab(context);
  const callsOfSync = async () => {
    const seen = controller.requests.length;
    await router.sync();
    return controller.requests.slice(seen).map(({ name }) => name);
  };
  expect(await callsOfSync()).not.toContain("update-info");

  await router.cutPower();
  await router.startServices();
  router.write("/tmp/sysinfo/model", `${"Ü".repeat(70)}\n`);
  controller.intercept("update-info", faults.errorPage(502), 1);
  expect(await callsOfSync()).toEqual(["update-info", "checksum"]);
  expect(await callsOfSync()).toEqual(["update-info", "checksum"]);
  expect(await callsOfSync()).toEqual(["checksum"]);
  expect(controller.device.model).toBe("Ü".repeat(64));
});

test.concurrent("without ubusd the identity comes from files, and health is still sent", async (context) => {
  const lab = await freshLab(context, { ubus: false });
  await lab.start();
  const { controller } = lab;
  expect(controller.device).toMatchObject({
    key: keyOf(MAC),
    model: HARDWARE.model,
    os: HARDWARE.release.description,
    status: "applied",
  });
  const { data } = await lab.until("a sample", () => controller.samples[0]);
  expect(data.resources?.memory?.total).toBe(HARDWARE.memory.total);
});
