import { expect, test } from "vitest";
import { KEEP_ALL, KEEP_NAMES, LOSE_ALL } from "../../lab/sim/fate.ts";
import { MINUTE, section } from "../../lab/sim/simulation.ts";
import "../../../agent/takeover/commit.ts"; // Compiled now, so that no simulated daemon waits for that.
import { committed, OLD, oldRouter, SYSTEM, system, TEMPLATE } from "./old-router.ts";

type Old = ReturnType<typeof oldRouter>;

const FIREWALL = "/etc/config/firewall";
const rule = (name: string, label = "") => `config rule ${label}\n\toption name '${name}'\n`;
const names = ({ router }: Old, name: string) =>
  router.package(name).sections.map((each) => each.options.get("name") ?? each.name);

async function expectDropRestores({ router, disk, sync }: Old) {
  expect(await sync({})).toBe("applied");
  expect(Object.fromEntries(router.package("system").sections[0].options)).toEqual({
    hostname: "OpenWrt",
    timezone: "edited",
  });
  expect(["/etc/banner", "/etc/vpn/key", "/etc/config/vpn"].map((path) => disk.read(path))).toEqual(
    ["stock banner\n", undefined, undefined],
  );
}

test("the daemon takes over with no registration, download, reload or rewrite", async () => {
  const old = oldRouter();
  const before = old.configuration();
  old.router.startDaemon();
  await old.sim.pass(5 * MINUTE);
  expect(old.controller.requestsFor("checksum").length).toBeGreaterThan(1);
  expect(old.controller.requestsFor("register")).toEqual([]);
  expect(old.controller.requestsFor("download-config")).toEqual([]);
  expect([old.router.reloads(), old.configuration()]).toEqual([[], before]);
  expect(old.disk.list(OLD)).toEqual(["checksum", "imported"]);
  await expectDropRestores(old);
});

test("status and diff say the same before the import as after it, and write nothing", async () => {
  const { router, disk, sync, controller } = oldRouter({
    files: { [SYSTEM]: system({ hostname: "by-hand", notes: "sent" }) },
  });
  const look = async () => [(await router.status()).checksum, (await router.belay("diff")).stdout];
  const flash = disk.contents([]);
  const before = await look();
  expect(before).toEqual([controller.checksum, expect.stringContaining("by-hand")]);
  expect(disk.contents([])).toEqual(flash);
  expect(await sync()).toBe("unchanged");
  expect(await look()).toEqual(before);
});

test.each(["guard", "join"])("%s imports too, if it comes first", async (command) => {
  const old = oldRouter();
  await old.router.belay(command, ...(command === "join" ? [old.sim.url] : []));
  expect(old.disk.list(OLD)).toEqual(["checksum", "imported"]);
  expect(await old.sync()).toBe("unchanged");
  await expectDropRestores(old);
});

test.each([undefined, "", "HTTP/1.1 502 Bad Gateway\r\n\r\n<html>", `${"0".repeat(32)}\n`])(
  "with the checksum file %j the archive is applied, which changes nothing",
  async (checksum) => {
    const old = oldRouter({ files: { [`${OLD}/checksum`]: checksum } });
    const before = old.configuration();
    expect(await old.sync()).toBe("applied");
    expect([old.router.reloads(), old.configuration()]).toEqual([[], before]);
    await expectDropRestores(old);
  },
);

test("a rolled-back archive in remote/ still leads back to the router's values", async () => {
  const failed = system({ hostname: "failed", notes: "failed" }) + section("led", "new", { a: 1 });
  const old = oldRouter({ files: { [`${OLD}/remote${SYSTEM}`]: failed } });
  expect(await old.sync()).toBe("unchanged");
  expect(old.router.uci("system.system.hostname")).toBe("managed");
  await expectDropRestores(old);
  expect(names(old, "system")).toEqual(["system"]);
});

test("a copy stored at the second apply is not taken for the router's own", async () => {
  const stored = committed("vpn", "office", ["port '1'"]);
  await expectDropRestores(oldRouter({ files: { [`${OLD}/stored/etc/config/vpn`]: stored } }));
});

test.each([
  ["was written by hand", "# mine\nconfig vpn office\n\toption port 1\n", {}],
  ["has a setting of its own", committed("vpn", "office", ["mtu '9'", "port '1'"]), {}],
  ["is in the firmware", committed("vpn", "office", ["port '1'"]), { "/rom/etc/config/vpn": "" }],
])("a stored package that %s is the router's own", async (_why, stored, files) => {
  const old = oldRouter({ files: { [`${OLD}/stored/etc/config/vpn`]: stored, ...files } });
  await old.sync({});
  expect(old.router.uci("vpn.office.port")).toBe("1");
});

test("anonymous sections stop multiplying, and go with their template", async () => {
  const archive = { "etc/config/firewall": rule("sent") };
  const files = {
    [FIREWALL]: rule("mine", "rule1") + rule("sent", "rule2") + rule("sent") + rule("later"),
    [`${OLD}/stored${FIREWALL}`]: rule("mine", "rule1"),
  };
  const kept = oldRouter({ archive, files });
  expect((await kept.router.belay("diff")).stdout).toContain("No differences");
  await kept.sync({ ...archive, "etc/other": "" });
  expect(names(kept, "firewall").sort()).toEqual(["later", "mine", "sent"]);
  const dropped = oldRouter({ archive, files });
  await dropped.sync({});
  expect(names(dropped, "firewall")).toEqual(["mine", "later"]);
});

test("what replace mode removed comes back, in its order", async () => {
  const original = `# mine\n${rule("a", "a")}${rule("old", "b")}\toption src 'wan'\n${rule("c")}`;
  const old = oldRouter({
    openwisp: { merge_config: 0 },
    archive: { "etc/config/firewall": rule("new", "b") },
    files: { [FIREWALL]: rule("new", "b"), [`${OLD}/stored${FIREWALL}`]: original },
  });
  expect((await old.router.belay("diff")).stdout).toContain("No differences");
  await old.sync({});
  expect(old.disk.read(FIREWALL)).toBe(original);
});

test("an unmanaged section stays the router's, even once it is no longer listed", async () => {
  const old = oldRouter({ openwisp: { unmanaged: "vpn.office" } });
  await old.sync();
  const settings = `${old.disk.read("/etc/config/openwisp")}`;
  old.disk.put("/etc/config/openwisp", settings.replace(/.*unmanaged.*\n/, ""));
  await old.sync({});
  expect(old.router.uci("vpn.office.port")).toBe("2");
});

test("with no stored packages, as in old versions, only the controller's options go", async () => {
  const old = oldRouter({ files: { [`${OLD}/stored${SYSTEM}`]: undefined } });
  await old.sync({});
  expect([...old.router.package("system").sections[0].options]).toEqual([["timezone", "edited"]]);
});

test("no line in a list can make belay remove or overwrite a file", async () => {
  const lines = [
    "/etc/mine",
    "/etc/../etc/mine",
    "/etc/belay/record",
    "/",
    "\0$(x)",
    "/etc/banner",
  ];
  const old = oldRouter({
    files: {
      "/etc/mine": "mine",
      [`${OLD}/added.list`]: `\ufeff/etc/vpn/key\r\n${lines.join("\n")}`,
      [`${OLD}/modified.list`]: lines.join("\n"),
      [`${OLD}/stored/etc/mine`]: "planted",
      [`${OLD}/remote/etc/belay/record`]: "planted",
    },
  });
  await expectDropRestores(old);
  expect(old.disk.read("/etc/mine")).toBe("mine");
});

test("where the original is lost or damaged, the present values stay, with a warning", async () => {
  const old = oldRouter({
    files: { [`${OLD}/stored/etc/banner`]: undefined, [`${OLD}/stored${SYSTEM}`]: "config 'x" },
  });
  await old.sync({});
  expect(old.disk.read("/etc/banner")).toBe("sent banner\n");
  expect(old.router.uci("system.system.hostname")).toBe("managed");
  expect(old.router.log().match(/warning: .* the router's own/g)).toHaveLength(2);
});

test("files lost in a sysupgrade are fetched again, over the new firmware's originals", async () => {
  const old = oldRouter({
    files: { "/etc/vpn/key": undefined, "/etc/banner": "new\n", "/rom/etc/banner": "new\n" },
  });
  expect(await old.sync()).toBe("applied");
  expect(old.disk.read("/etc/vpn/key")).toBe("sent key\n");
  await old.sync({});
  expect(old.disk.read("/etc/banner")).toBe("new\n");
});

test.each([
  ["loses", LOSE_ALL],
  ["keeps", KEEP_ALL],
  ["keeps the names of", KEEP_NAMES],
])(
  "a power cut at any write of the import, that %s unsynced files, spoils nothing",
  async (_how, fate) => {
    let cuts = 0;
    for (; ; cuts++) {
      const old = oldRouter();
      const { router } = old;
      const unhook = router.hooks.addForFlashChanges(({ ordinal }) => {
        if (ordinal === cuts + 1) router.cutPower(fate);
        return undefined;
      });
      router.spawn(["sync"]);
      await old.sim.pass(MINUTE);
      unhook();
      if (router.isOn) break;
      router.powerOn();
      router.startServices();
      expect(await old.sync()).toBe("unchanged");
      await expectDropRestores(old);
    }
    expect(cuts).toBeGreaterThan(10);
  },
);

test("a full flash delays the import, and nothing is applied without it", async () => {
  const old = oldRouter();
  const before = old.configuration();
  const unhook = old.router.hooks.addForFlashChanges(({ path }) =>
    path.endsWith(".record.belay") ? "ENOSPC" : undefined,
  );
  old.controller.serve({});
  expect((await old.router.belay("sync")).code).toBe(1);
  expect(old.configuration()).toEqual(before);
  unhook();
  await expectDropRestores(old);
});

test("belay waits while the old agent lives, and takes over once it is gone", async () => {
  const old = oldRouter();
  const { router, disk, controller, sim } = old;
  disk.put("/tmp/openwisp/unmanaged/system", "");
  disk.put("/tmp/openwisp/applying_conf", "");
  disk.put("/proc/77/cmdline", "/bin/sh\0/usr/sbin/openwisp-config\0--url\0x\0");
  disk.put("/proc/76/cmdline", "/bin/sh\0/etc/init.d/openwisp-config\0start\0");
  disk.put("/proc/78/cmdline", "grep\0openwisp-config\0");
  expect((await router.status()).problems.map(({ code }) => code)).toEqual(["old-agent"]);
  for (const args of [["sync"], ["guard"], ["join", sim.url], ["handback"]]) {
    expect((await router.belay(...args)).stderr).toContain("as process 77");
  }
  router.startDaemon();
  await sim.pass(10 * MINUTE);
  expect(controller.requestsFor("checksum")).toEqual([]);
  expect([disk.read("/etc/belay/record"), disk.read("/tmp/openwisp/applying_conf")]).toEqual([
    undefined,
    "",
  ]);
  disk.remove("/proc/77/cmdline");
  await sim.pass(MINUTE / 2);
  expect((await router.status()).problems).toEqual([]);
  await expectDropRestores(old);
});

test("handback writes today's state for the old agent, and belay can import it again", async () => {
  const old = oldRouter();
  await old.sync({ ...TEMPLATE, "etc/later": "later\n" });
  const before = old.configuration();
  expect((await old.router.belay("handback")).code).toBe(0);
  const read = (path: string) => old.disk.read(`${OLD}/${path}`);
  expect(read("added.list")).toBe("/etc/later\n/etc/vpn/key\n");
  expect([read("modified.list"), read("stored/etc/banner")]).toEqual([
    "/etc/banner\n",
    "stock banner\n",
  ]);
  expect(read(`stored${SYSTEM}`)).toMatch(/hostname 'OpenWrt'\n.*timezone 'edited'\n\n/);
  expect(read(`remote${SYSTEM}`)).toMatch(/hostname 'managed'\n.*notes 'sent'\n\n/);
  // As the old agent does when it applies.
  old.disk.remove(`${OLD}/remote/.belay-handback`);
  expect([await old.sync(), old.configuration()]).toEqual(["unchanged", before]);
  await expectDropRestores(old);
  expect(old.disk.read("/etc/later")).toBeUndefined();
});

test("removing belay and installing it again forgets nothing", async () => {
  const old = oldRouter({ files: { "/etc/a b": "mine\n" } });
  await old.sync({ ...TEMPLATE, "etc/a b": "sent\n" });
  const record = old.disk.read("/etc/belay/record");
  await old.router.belay("handback");
  expect(await old.sync()).toBe("unchanged");
  expect(old.disk.read("/etc/belay/record")).toBe(record);
  expect(old.disk.list(OLD)).toEqual(["checksum", "imported"]);
  await expectDropRestores(old);
  expect(old.disk.read("/etc/a b")).toBe("mine\n");
});

test("a handback is imported in full once belay's own record is gone", async () => {
  const old = oldRouter();
  await old.sync();
  await old.router.belay("handback");
  old.disk.remove("/etc/belay/record");
  expect((await old.router.belay("sync")).stderr).not.toContain("cannot be taken over");
  await old.sync({});
  expect(old.disk.read("/etc/banner")).toBe("stock banner\n");
  expect(old.disk.read(SYSTEM)).toContain("hostname 'OpenWrt'");
});

test("after a way back with no handback, belay's own former values win", async () => {
  const old = oldRouter();
  await old.sync();
  for (const [path, text] of Object.entries(TEMPLATE)) {
    for (const copy of ["remote", "stored"]) old.disk.put(`${OLD}/${copy}/${path}`, text);
  }
  await expectDropRestores(old);
});
