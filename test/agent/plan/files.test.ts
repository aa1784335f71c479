import { describe, expect, it } from "vitest";
import type { Seed } from "../../lab/memory-files.ts";
import { Router, refusalOf } from "./router.ts";

const LOCAL = { owner: "local" } as const;

describe("extra files", () => {
  it("are created with their mode, and removed once dropped", () => {
    const router = new Router();
    const wanted = { "/etc/new/g": { content: "1", mode: 0o4750 } };
    expect(router.apply(wanted)).toEqual(["create /etc/new/g (mode 4750)"]);
    expect(router.apply(wanted)).toEqual([]);
    expect(router.apply({ "/etc/new/g": "2" })).toEqual(["change /etc/new/g (mode 0644)"]);
    expect(router.apply({})).toEqual(["remove /etc/new/g"]);
  });

  it("leave the folder that was made for them, which other software may need by now", () => {
    const router = new Router();
    router.apply({ "/etc/openvpn/a.conf": "1" });
    router.apply({});
    expect(router.files.stat("/etc/openvpn")?.kind).toBe("folder");
    expect(router.files.list("/etc/openvpn")).toEqual([]);
  });

  it("keep their owner, and get back their original bytes and mode", () => {
    const original = { content: "\0\udcff old", mode: 0o640, uid: 7, gid: 8 };
    const router = new Router({ "/etc/f": original });
    router.apply({ "/etc/f": "1" });
    router.apply({ "/etc/f": "2" });
    expect(router.files.stat("/etc/f")).toMatchObject({ mode: 0o644, uid: 7, gid: 8 });
    expect(router.plan({}).steps).toMatchObject([{ after: original }]);
  });

  it("go to the controller in a conflict, and back to the local owner afterwards", () => {
    const router = new Router({ "/f": "start" });
    const seen = [
      [{ "/f": "local" }, LOCAL],
      [{ "/f": "controller" }, {}],
      [{}, {}],
      [{ "/f": "controller" }, {}],
      [{ "/f": "local 2" }, LOCAL],
      [{}, {}],
      [{}, LOCAL],
    ].map(([wanted = {}, options]) => {
      router.apply(wanted, options);
      return router.files.read("/f");
    });
    expect(seen.join()).toBe("local,controller,local,controller,controller,local 2,start");
  });

  it("are written through links, and the steps are sorted by the real path", () => {
    const router = new Router({ "/var": { link: "tmp" }, "/tmp/x": "", "/a": { link: "/tmp/x" } });
    const steps = router.apply({ "/var/run/y": "1", "/a": "1" });
    expect(steps).toEqual(["create /tmp/run/y (mode 0644)", "change /tmp/x"]);
  });

  it("are not undone through a link that has since taken their place", () => {
    const router = new Router({ "/precious": "keep" });
    router.apply({ "/f": "1" });
    router.files.put("/f", { link: "/precious" });
    expect(router.plan({})).toMatchObject({
      steps: [],
      notes: ["left /f alone: it is no longer a file"],
      ledger: { files: [] },
    });
  });

  it("may have any printable name", () => {
    const path = "/etc/config/$(reboot); `a` 'b' \\*é";
    const router = new Router();
    router.apply({ [path]: "not UCI" });
    expect(router.files.contents()).toEqual({ [path]: "not UCI" });
  });

  it("are not written over an original too large to keep", () => {
    const router = new Router({ "/big": "x".repeat(4 * 1024 * 1024 + 1) });
    expect(refusalOf(() => router.plan({ "/big": "1" })).code).toBe("over-limit");
  });
});

describe("paths", () => {
  const start: Record<string, Seed> = {
    "/etc/config/system": "",
    "/etc/config/linked": { link: "/data/linked" },
    "/etc/file": "",
    "/data/linked": "",
    "/proc/version": "",
    "/tmp/pipe": { kind: "other" },
    "/usr/sbin": { link: "bin" },
    "/usr/bin/belay": "",
    "/var": { link: "tmp" },
    "/to-proc": { link: "/proc" },
    "/to-config": { link: "etc/config" },
    "/to-file": { link: "/etc/file" },
    "/out": { link: "../elsewhere" },
    "/dangling": { link: "/nowhere" },
    "/loop": { link: "loop" },
  };

  it.each([
    ...[
      "/proc/sys/x",
      "/sys/x",
      "/dev/mtd0",
      "/overlay/upper/x",
      "/etc/belay",
      "/etc/belay/record",
      "/tmp/belay/x",
      "/var/belay/x",
      "/usr/sbin/belay",
      "/usr/bin/belay",
      "/usr/share/belay/belay.js",
      "/etc/init.d/belay",
      "/etc/init.d/belay-recover",
      "/etc/rc.d/S99belay",
      "/etc/rc.d/K10belay-recover",
      "/to-proc/version",
    ].map((path) => [path, "protected"]),
    ["/out/x", "out of the root"],
    ["/dangling", "dangling link"],
    ["/dangling/x", "dangling link"],
    ["/loop/x", "loop"],
    ["/data", "is a folder"],
    ["/usr/share", "is a folder"],
    ["/tmp/pipe", "special file"],
    ["/etc/file/x", "/etc/file is a file"],
    ["/new /new/x", "/new is a file"],
    ["/etc/config/p /etc/config/p/x", "/etc/config/p is a file"],
    ["/etc/file /to-file", "same file as /etc/file"],
    ["/to-config/system", "UCI file /etc/config/system"],
    ["/to-config/new", "UCI file /etc/config/new"],
    ["/data/linked", "UCI file /etc/config/linked"],
    [`/${"é".repeat(128)}`, "255 bytes"],
    ["/a".repeat(513), "1024 bytes"],
  ])("refuses %s: %s", (paths, cause) => {
    const wanted = Object.fromEntries(paths.split(" ").map((path) => [path, ""]));
    const problem = refusalOf(() => new Router(start).plan(wanted));
    expect(problem).toEqual({ code: "unsafe-path", message: expect.stringContaining(cause) });
  });

  it.each(["/process", "/etc/belay.conf", "/etc/init.d/belay2", "/etc/config/belay"])(
    "allows %s, which only looks protected",
    (path) => {
      expect(new Router(start).apply({ [path]: "" })[0]).toBe(`create ${path} (mode 0644)`);
    },
  );

  it("merges a package that is a link into the file it points to", () => {
    expect(new Router(start).apply({ linked: "t:a" })).toEqual([
      "change /data/linked",
      "reload linked",
    ]);
  });
});
