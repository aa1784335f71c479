/** The package against what opkg reads and ipkg-build writes. GNU tar is the independent reader. */
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { lstatSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { CACHE, PROJECT } from "../../packaging/build/folders.ts";

const { BELAY_IPK: IPK, BELAY_UNPACKED: FOLDER } = process.env;
const read = (path) => readFileSync(join(FOLDER, path));
const control = String(read("control/control"));
const field = (name) => new RegExp(`^${name}: (.*)`, "m").exec(control)?.[1];
const program = read("data/usr/sbin/belay");

function list(archive) {
  const lines = execFileSync("tar", ["--numeric-owner", "-tvzf", archive], { cwd: FOLDER });
  return String(lines)
    .trimEnd()
    .split("\n")
    .map((line) => line.split(/ +/))
    .map(([mode, owner, , day, time, name, , link]) => ({ mode, owner, day, time, name, link }));
}

test("it is a gzipped GNU tar of three members, in ipkg-build's order", () => {
  const names = list(IPK).map(({ name }) => name);
  expect(names).toEqual(["./debian-binary", "./data.tar.gz", "./control.tar.gz"]);
  expect(gunzipSync(readFileSync(IPK)).toString("latin1", 257, 265)).toBe("ustar  \0");
  expect(String(read("debian-binary"))).toBe("2.0\n");
});

test.for(["data.tar.gz", "control.tar.gz"])("%s is root's, with each folder first", (archive) => {
  const [top, ...members] = list(archive);
  expect(top.name).toBe("./");
  const seen = [top.name];
  for (const { name, mode, owner, day, time } of members) {
    expect(seen).toContain(`${dirname(name)}/`);
    expect({ owner, day, time }).toEqual({ owner: "0/0", day: top.day, time: top.time });
    expect(["drwxr-xr-x", "-rwxr-xr-x", "-rw-r--r--", "-rw-------", "lrwxrwxrwx"]).toContain(mode);
    seen.push(name);
  }
  expect(seen).toEqual([...new Set(seen)].sort());
});

test("it installs the program, the bundle and the service, and every link leads to a file of its own", () => {
  const members = list("data.tar.gz");
  expect(Object.fromEntries(members.map(({ name, mode }) => [name, mode]))).toMatchObject({
    "./etc/config/openwisp": "-rw-------",
    "./usr/sbin/belay": "-rwxr-xr-x",
    "./usr/share/belay/belay.js": "-rw-r--r--",
    "./etc/init.d/belay": "-rwxr-xr-x",
    "./usr/sbin/openwisp-config": "lrwxrwxrwx",
  });
  const names = members.map(({ name }) => name);
  for (const { name, link } of members.filter(({ link }) => link)) {
    expect(link).not.toMatch(/^\//);
    expect(names).toContain(`./${join(dirname(name), link)}`);
  }
});

test("the control file agrees with the file's name and size, and ends with the description", () => {
  const { version } = JSON.parse(readFileSync(join(PROJECT, "package.json"), "utf8"));
  expect(control).toMatch(
    /^Package: belay\n(?:[A-Z][\w-]+: \S.*\n)+Description: .+\n(?: \S.*\n)*$/,
  );
  expect(field("Version").split(/-r\d+$/)).toEqual([version, ""]);
  expect(basename(IPK)).toBe(`belay_${field("Version")}_${field("Architecture")}.ipk`);
  expect(Number(field("Installed-Size"))).toBe(gunzipSync(read("data.tar.gz")).length);
  expect(field("Depends")).toBe("ca-bundle");
  for (const name of ["Conflicts", "Provides"]) {
    expect(field(name).split(", ")).toContain("openwisp-config");
  }
});

test("each conffile is a file that it ships", () => {
  const paths = String(read("control/conffiles")).trimEnd().split("\n");
  expect(paths).toContain("/etc/config/openwisp");
  for (const path of paths) expect(lstatSync(join(FOLDER, "data", path)).isFile()).toBe(true);
});

test("its hooks have names that opkg or OpenWrt run, and hand over to OpenWrt's own steps", () => {
  const hooks = list("control.tar.gz").filter(({ name }) => !/\/(control|conffiles)?$/.test(name));
  for (const { name, mode } of hooks) {
    expect(name).toMatch(/^\.\/(preinst|postrm|(postinst|prerm)(-pkg)?)$/);
    expect(mode).toBe("-rwxr-xr-x");
  }
  const steps = 'default_postinst() { echo in "$@"; }; default_prerm() { echo out "$@"; }';
  mkdirSync(join(FOLDER, "image/lib"), { recursive: true });
  writeFileSync(join(FOLDER, "image/lib/functions.sh"), steps);
  const run = (hook, variables = {}) => {
    const env = { PATH: process.env.PATH, IPKG_INSTROOT: join(FOLDER, "image"), ...variables };
    return String(execFileSync("busybox", ["ash", hook, "word"], { cwd: FOLDER, env }));
  };
  expect(run("control/postinst")).toBe("in control/postinst word\n");
  expect(run("control/prerm")).toBe("out control/prerm word\n");
  expect(run("control/postinst", { IPKG_NO_SCRIPT: "1" })).toBe("");
});

test("the feed's index describes it", () => {
  const index = String(gunzipSync(readFileSync(join(dirname(IPK), "Packages.gz"))));
  const bytes = readFileSync(IPK);
  const sum = createHash("sha256").update(bytes).digest("hex");
  const added = `Filename: ${basename(IPK)}\nSize: ${bytes.length}\nSHA256sum: ${sum}\n`;
  expect(index).toContain(`${control.replace("Description:", `${added}Description:`)}\n`);
});

test("it carries the licence of all that is in it", () => {
  const titles = String(read("data/usr/share/belay/LICENSES")).match(/(?<=^==== )\S+/gm);
  const parts = ["belay", "quickjs-ng", "curl", "mbedtls", "musl", "fflate", "@noble/hashes"];
  expect(titles).toEqual(expect.arrayContaining(parts));
});

test("no path of the machine that built it is in it", () => {
  const data = gunzipSync(read("data.tar.gz"));
  expect([PROJECT, CACHE].filter((path) => data.includes(`${path}/`))).toEqual([]);
});

test("the program is static", () => {
  const segments = String(execFileSync("readelf", ["-lW", join(FOLDER, "data/usr/sbin/belay")]));
  expect(segments).toContain("LOAD");
  expect(segments).not.toMatch(/INTERP|DYNAMIC/);
});

describe.runIf(field("Architecture").startsWith("mips"))("on MIPS", () => {
  test("no instruction needs a floating-point unit", () => {
    const segments = String(execFileSync("readelf", ["-lW", join(FOLDER, "data/usr/sbin/belay")]));
    const [, start, size] = /LOAD +(\w+) \w+ \w+ (\w+) \w+ R E/.exec(segments).map(Number);
    const topByte = field("Architecture").startsWith("mipsel") ? 3 : 0;
    // COP1, COP1X, LWC1, LDC1, SWC1 and SDC1.
    const floating = [0x11, 0x13, 0x31, 0x35, 0x39, 0x3d];
    const found = [];
    for (let at = start; at < start + size; at += 4) {
      if (floating.includes(program[at + topByte] >> 2)) found.push(at.toString(16));
    }
    expect(size).toBeGreaterThan(1e6);
    expect(found).toEqual([]);
  });
});
