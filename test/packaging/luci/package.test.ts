/** luci-app-belay as opkg would unpack it. GNU tar is the independent reader. */
import { execFileSync } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { PROJECT } from "../../../packaging/build/folders.ts";
import { buildLuciPackage } from "../../../packaging/luci/build.ts";
import { readMetadata } from "../../../packaging/package/metadata.ts";
import { allows } from "../../lab/luci/permissions.ts";
import { Disk } from "../../lab/router/disk.ts";

const disk = new Disk(mkdtempSync(join(tmpdir(), "belay-luci-")));
const sh = (script, env = {}) =>
  String(execFileSync("sh", ["-ec", script], { cwd: disk.root, env: { ...process.env, ...env } }));
let built: Awaited<ReturnType<typeof buildLuciPackage>>;

beforeAll(async () => {
  built = await buildLuciPackage();
  disk.write("/ipk", built.ipk);
  sh(
    "tar -xzf ipk; for part in data control; do mkdir $part; tar -xzpf $part.tar.gz -C $part; done",
  );
});
afterAll(() => disk.remove("/"));

test("it suits every CPU, needs belay and LuCI, and takes none of belay's own names", () => {
  const control = disk.read("/control/control");
  const { version } = readMetadata();
  expect(built.fileName).toBe(`luci-app-belay_${version}_all.ipk`);
  expect(control).toContain(
    `Package: luci-app-belay\nVersion: ${version}\nDepends: belay, luci-base\n`,
  );
  expect(control).toContain("\nArchitecture: all\n");
  expect(control).not.toMatch(/Provides|Conflicts/);
});

test("it installs a menu entry that leads to its view and its permissions", () => {
  expect(sh("cd data; find . -type f -printf '%P %m\n'").trim().split("\n").sort()).toEqual([
    "etc/uci-defaults/luci-app-belay 755",
    "usr/share/luci-app-belay/LICENSES 644",
    "usr/share/luci/menu.d/luci-app-belay.json 644",
    "usr/share/rpcd/acl.d/luci-app-belay.json 644",
    "www/luci-static/resources/view/belay/main.js 644",
  ]);
  const json = (folder) => JSON.parse(disk.read(`/data/usr/share/${folder}/luci-app-belay.json`));
  const [{ action, depends }] = Object.values(json("luci/menu.d"));
  expect(depends.acl).toEqual(Object.keys(json("rpcd/acl.d")));
  const view = disk.read(`/data/www/luci-static/resources/view/${action.path}.js`);
  expect(view).toMatch(/^"use strict";\n"require view";/);
  expect(view).not.toContain(PROJECT);
  expect(disk.read("/data/usr/share/luci-app-belay/LICENSES")).toMatch(/^==== preact /m);
});

test("a read-only user may neither write settings nor read those with secrets", () => {
  const configs = ["openwisp", "belay", "openwisp-monitoring", "network"];
  const may = (action) => configs.filter((config) => allows("reader", "uci", config, action));
  expect([may("read"), may("write")]).toEqual([["openwisp-monitoring"], []]);
});

test("installing makes a private settings file, and never empties one", () => {
  const setUp = () => sh("data/etc/uci-defaults/luci-app-belay", { BELAY_ROOT: disk.root });
  sh("mkdir -p etc/config");
  setUp();
  expect(disk.mode("/etc/config/belay")).toBe(0o600);
  disk.write("/etc/config/belay", "# mine\n");
  setUp();
  expect(disk.read("/etc/config/belay")).toBe("# mine\n");
});

test("installing renews LuCI's menu and rpcd's permissions, except into an image", () => {
  disk.write("/tmp/luci-indexcache.1.json", "{}");
  disk.write("/etc/init.d/rpcd", '#!/bin/sh\necho "rpcd $1"\n', 0o755);
  const install = (env) => sh("control/postinst-pkg", { BELAY_ROOT: disk.root, ...env });
  expect(install({ IPKG_INSTROOT: disk.root })).toBe("");
  expect(install({ IPKG_INSTROOT: "" })).toBe("rpcd reload\n");
  expect(disk.exists("/tmp/luci-indexcache.1.json")).toBe(false);
});
