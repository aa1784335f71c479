import { describe, expect, it } from "vitest";
import { describeStep } from "../../../agent/plan/describe.ts";
import { servicesFor } from "../../../agent/plan/services.ts";
import type { FileStep } from "../../../agent/plan/step.ts";
import { Router, uci } from "./router.ts";

function step(path: string, before: string | undefined, after: string | undefined): FileStep {
  const state = (content: string | undefined) =>
    content === undefined ? undefined : { content, mode: 0o644, uid: 0, gid: 0 };
  return { kind: "file", path, before: state(before), after: state(after) };
}

function services(router: Router, ...steps: FileStep[]): string[] {
  return servicesFor(router.files, steps).map(describeStep);
}

describe("reloads", () => {
  const start = uci("t:a x=1 l=[1,2]; u y=1");

  it.each([
    ["a comment", `# note\n${start}`, false],
    ["option order", uci("t:a l=[1,2] x=1; u y=1"), false],
    ["naming a section", uci("t:a x=1 l=[1,2]; u:u1 y=1"), false],
    ["a value", uci("t:a x=2 l=[1,2]; u y=1"), true],
    ["a new option", uci("t:a x=1 l=[1,2]; u y=1 z=1"), true],
    ["list order", uci("t:a x=1 l=[2,1]; u y=1"), true],
    ["section order", uci("u y=1; t:a x=1 l=[1,2]"), true],
    ["another name", uci("t:b x=1 l=[1,2]; u y=1"), true],
    ["another type", uci("v:a x=1 l=[1,2]; u y=1"), true],
    ["damage", "option '", true],
    ["no file", undefined, true],
  ])("for %s, in either direction", (_, text, reloads) => {
    const expected = reloads ? ["reload p"] : [];
    expect(services(new Router(), step("/etc/config/p", start, text))).toEqual(expected);
    expect(services(new Router(), step("/etc/config/p", text, start))).toEqual(expected);
  });

  it("follow the agent's own before and after, when an edit by hand was never reloaded", () => {
    const router = new Router({ p: "t:a x=1" });
    router.apply({ p: "t:a x=1" });
    router.edit("p", () => "t:a x=9");
    expect(router.apply({ p: "t:a x=1" })).toEqual(["change /etc/config/p", "reload p"]);
  });
});

describe("restarts", () => {
  const router = new Router({
    openvpn: "openvpn:m cert=/etc/x509/client.pem",
    wireless: "wifi-iface:w ca_cert=/etc/x509/radius.pem",
    openwisp: "controller:http cacert=/etc/x509/radius.pem",
    zerotier: "zerotier:z config_path=/etc/openwisp/zerotier/",
    dhcp: "dnsmasq addnhosts=[/x,/var/more-hosts]",
    tool: "t:a args=-v~--ca~/srv/ca.pem file=/srv/my~file url=http://host/etc/plain",
    uhttpd: "uhttpd:main home=/www",
    fstab: "mount target=/mnt/disk",
    "/var": { link: "tmp" },
  });

  it.each([
    ["/etc/x509/client.pem", "openvpn"],
    ["/etc/x509/radius.pem", "openwisp wireless"],
    ["/etc/openwisp/zerotier/devicemap", "zerotier"],
    ["/tmp/more-hosts", "dhcp"],
    ["/srv/ca.pem", "tool"],
    ["/srv/my file", "tool"],
    ["/etc/crontabs/root", "cron"],
    ["/etc/x509/client.pem.old", ""],
    ["/etc/plain", ""],
    ["/www/index.html", ""],
    ["/mnt/disk/file", ""],
  ])("for %s: %s", (path, names) => {
    const expected = names ? names.split(" ").map((name) => `restart ${name}`) : [];
    expect(services(router, step(path, "old", "new"))).toEqual(expected);
  });

  it("count a path that only the old UCI, or only the new, names", () => {
    const steps = [
      step("/etc/config/a", uci("t:s f=/etc/f"), uci("t:s")),
      step("/etc/config/b", undefined, uci("t:s f=/etc/f")),
      step("/etc/f", "old", "new"),
    ];
    expect(services(new Router(), ...steps).join()).toBe("reload a,reload b,restart a,restart b");
  });

  it("are all that a renewed certificate needs", () => {
    const openvpn = "openvpn:m cert=/etc/x509/c.pem";
    const fresh = new Router();
    fresh.apply({ openvpn, "/etc/x509/c.pem": "old" });
    const steps = fresh.apply({ openvpn, "/etc/x509/c.pem": "new" });
    expect(steps).toEqual(["change /etc/x509/c.pem", "restart openvpn"]);
  });
});
