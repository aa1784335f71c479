import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { controllerReply } from "../../lab/controller/messages.ts";
import { BASE, faults, hostname, section, startLab } from "../../lab/lab.ts";
import { buildArchive, type Member } from "../../lab/tar.ts";
import { expectProblem, expectRefused, expectStillWorking } from "./expectations.ts";

// These mostly wait on the daemon's timers.
vi.setConfig({ maxConcurrency: 12 });

const MIB = 2 ** 20;

/** Bad members come after a good one, which must not get in either. */
function archiveWith(...members: Member[]): Uint8Array {
  const good = section("system", "system", { hostname: "must-not-appear" });
  return buildArchive([{ path: "etc/config/system", content: good }, ...members]);
}

function network(content: string | Uint8Array): Member {
  return { path: "etc/config/network", content };
}

function many(count: number, content: string): Member[] {
  return Array.from({ length: count }, (_, index) => ({ path: `etc/many/${index}`, content }));
}

/** The server counts characters where tar wants bytes. */
function cutShort(text: string): Uint8Array {
  return Buffer.from(text).subarray(0, text.length);
}

const FAULTY: [string, () => Uint8Array, RegExp][] = [
  [
    "an unclosed quote in one of five files",
    () =>
      archiveWith(
        network(section("interface", "lan", { ipaddr: "192.168.7.1" })),
        { path: "etc/config/wireless", content: "config wifi-iface 'a'\n\toption key 'it's'\n" },
        { path: "etc/config/firewall", content: section("rule", "ssh", { dest_port: 22 }) },
        { path: "etc/config/dhcp", content: section("dhcp", "lan", { start: 50 }) },
      ),
    /wireless(:|.*line )2\b|line 2\b.*wireless/,
  ],
  [
    "an empty section name",
    () => archiveWith(network(section("interface", "", { proto: "none" }))),
    /network.*name/,
  ],
  [
    "a pair of apostrophes that libuci would drop",
    () => archiveWith(network("config interface 'lan'\n\toption note 'rock'n'roll'\n")),
    /network line 2.*apostrophe/,
  ],
  [
    "a member beneath one of belay's settings files",
    () => archiveWith({ path: "etc/config/belay/x", content: "x" }),
    /belay is a file, not a folder/,
  ],
  [
    "a section name with a dash",
    () => archiveWith(network(section("interface", "guest-lan", { proto: "none" }))),
    /network.*name/,
  ],
  [
    "a member cut short by non-ASCII text",
    () => archiveWith(network(cutShort(section("interface", "lan", { note: "Caffè 東京" })))),
    /non-ASCII/,
  ],
  ["bytes that are no archive", () => Buffer.from("not an archive at all"), /gzip|archive/],
  ["half an archive", () => archiveWith().subarray(0, 60), /gzip|archive/],
  ["a member ../x", () => archiveWith({ path: "../x", content: "x" }), /\.\.\/x/],
  [
    "a symbolic link",
    () => archiveWith({ path: "etc/shortcut", content: "config", type: "link" }),
    /shortcut.*link|link.*shortcut/,
  ],
  [
    "a hard link",
    () => archiveWith({ path: "etc/twin", content: "etc/config/system", type: "hardlink" }),
    /twin.*link|link.*twin/,
  ],
  ["a named pipe", () => archiveWith({ path: "etc/pipe", content: "", type: "fifo" }), /etc\/pipe/],
  ["over 8 MiB packed", () => archiveWith(network(randomBytes(8 * MIB + 1))), /8 MiB/],
  ["over 16 MiB unpacked", () => archiveWith(...many(17, "x".repeat(MIB))), /16 MiB/],
  ["4,097 members", () => archiveWith(...many(4096, "")), /4,?096/],
  ["a UCI file over 4 MiB", () => archiveWith(network("#".repeat(4 * MIB + 1))), /4 MiB/],
];

describe.concurrent("faulty content is refused whole, with its cause", () => {
  test.for(FAULTY)("%s", async ([, archive, cause], context) => {
    await expectRefused(await startLab(context), archive(), cause);
  });

  test("members in places that are not the controller's", async (context) => {
    const lab = await startLab(context);
    const files = lab.router.contents();
    for (const path of [
      "proc/sys/kernel/hostname",
      "sys/class/net/eth0/address",
      "dev/extra",
      "overlay/upper/extra",
      "etc/belay/record",
      "etc/init.d/belay",
      "usr/sbin/belay",
      "usr/share/belay/belay.js",
    ]) {
      const report = await lab.push(archiveWith({ path, content: "x" }));
      expect(report).toMatchObject({ status: "error", reason: expect.stringContaining(path) });
    }
    expect(lab.router.contents()).toEqual(files);
    await expectStillWorking(lab);
  });

  test("an absolute path", async (context) => {
    const lab = await startLab(context);
    const path = join(lab.router.folder, "absolute");
    await expectRefused(lab, archiveWith({ path, content: "x" }), /\/absolute/);
    expect(existsSync(path)).toBe(false);
  });

  test("a path through a link that leaves the root", async (context) => {
    const lab = await startLab(context);
    const outside = join(lab.router.folder, "outside");
    mkdirSync(outside);
    symlinkSync("../../outside", lab.router.path("/etc/away"));
    await expectRefused(lab, archiveWith({ path: "etc/away/x", content: "x" }), /etc\/away\/x/);
    expect(readdirSync(outside)).toEqual([]);
  });

  test("a path through a link into belay's state", async (context) => {
    const lab = await startLab(context);
    symlinkSync("belay", lab.router.path("/etc/alias"));
    await expectRefused(lab, archiveWith({ path: "etc/alias/x", content: "x" }), /etc\/alias\/x/);
  });
});

describe.concurrent("a router that is not ready says so, and takes the change later", () => {
  test.for([
    ["a RAM overlay", "/proc/mounts", "overlayfs:/tmp/root / overlay rw 0 0\n", /overlay.*RAM/],
    ["low RAM", "/proc/meminfo", "MemFree: 2048 kB\nMemAvailable: 2048 kB\n", /RAM/],
  ] as const)("%s", async ([, path, text, cause], context) => {
    const lab = await startLab(context, { ubus: false });
    const { router } = lab;
    const [files, ready] = [router.contents(), router.read(path)];
    router.write(path, text);
    const report = await lab.push({ ...BASE, "etc/large": "x".repeat(MIB) });
    expect(report).toMatchObject({ status: "error", reason: expect.stringMatching(cause) });
    expect(router.contents()).toEqual(files);

    router.write(path, ready);
    expect(await router.belay("sync")).toMatchObject({ code: 0 });
    expect(router.read("/etc/large")).toHaveLength(MIB);
  });
});

describe.concurrent("a bad answer changes nothing, is named, and is asked for again", () => {
  const otherArchive = () => controllerReply(200, archiveWith());
  const longReply = () => controllerReply(200, "0".repeat(MIB + 1));

  test.for([
    ["a 500 page for the download", "download-config", faults.errorPage(500), /500/],
    ["a download with another MD5", "download-config", otherArchive, /checksum/],
    ["a checksum reply over 1 MiB", "checksum", longReply, /1 MiB/],
  ] as const)("%s", async ([, call, fault, cause], context) => {
    const lab = await startLab(context);
    const { router, controller } = lab;
    const files = router.contents();
    const cure = controller.intercept(call, fault);
    lab.offer(hostname("later"));
    await expectProblem(lab, cause);
    expect(await router.belay("sync")).toMatchObject({ code: 1 });
    expect(router.contents()).toEqual(files);

    cure();
    await lab.until("the change, unprompted", () => controller.device.status === "applied", 40_000);
    expect(router.uci("system.system.hostname")).toBe("later");
  });
});

test.concurrent("a file name with shell characters is only a name", async (context) => {
  const lab = await startLab(context);
  const path = `etc/it's "$HOME" & $(echo x); *`;
  expect(await lab.push({ ...BASE, [path]: "content" })).toMatchObject({ status: "applied" });
  expect(lab.router.read(path)).toBe("content");
  expect(await lab.push(BASE)).toMatchObject({ status: "applied" });
  expect(lab.router.exists(path)).toBe(false);
});
