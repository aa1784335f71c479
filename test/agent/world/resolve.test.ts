import { expect, test } from "vitest";
import { OUTSIDE_ROOT } from "../../../agent/world/files.ts";
import { resolvePath } from "../../../agent/world/resolve.ts";

const LINKS = new Map([
  ["/var", "tmp"],
  ["/etc/resolv.conf", "/var/resolv.conf"],
  ["/etc/deep", "../usr/share/deep"],
  ["/own", "/srv/box/etc"],
  ["/top", "/srv/box"],
  ["/neighbour", "/srv/boxes/etc"],
  ["/etc/up", "../../outside"],
  ["/sly", "/srv/box/../outside"],
  ["/a", "b"],
  ["/b", "/a"],
]);
const machine = { readLink: (path) => LINKS.get(path) };
const sandbox = { ...machine, root: "/srv/box" };

test.each([
  ["/", "/"],
  ["//etc/./config/", "/etc/config"],
  ["/var/run/new", "/tmp/run/new"],
  ["/etc/resolv.conf", "/tmp/resolv.conf"],
  ["/etc/deep/../x", "/usr/share/x"],
  ["/missing/../var", "/tmp"],
  ["/own/resolv.conf", "/tmp/resolv.conf"],
  ["/top", "/"],
  ["/neighbour", "/srv/boxes/etc"],
])("in a sandbox %s is %s", (path, resolved) => {
  expect(resolvePath(path, sandbox)).toBe(resolved);
});

test.each([
  ["/..", OUTSIDE_ROOT],
  ["/etc/up", OUTSIDE_ROOT],
  ["/sly", OUTSIDE_ROOT],
  ["/a/x", "ELOOP"],
])("in a sandbox %s is refused with %s", (path, code) => {
  expect(() => resolvePath(path, sandbox)).toThrow(expect.objectContaining({ code, path }));
});

test("on the machine itself, .. stops at the top", () => {
  expect(resolvePath("/etc/up", machine)).toBe("/outside");
});

test("the last link can be left alone while those above it are followed", () => {
  expect(resolvePath("/own/up", sandbox, false)).toBe("/etc/up");
});
