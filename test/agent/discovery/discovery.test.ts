import { expect, test } from "vitest";
import { main } from "../../../agent/cli/main.ts";
import { Controller } from "../../lab/controller/controller.ts";
import { plainReply } from "../../lab/controller/messages.ts";
import { Lifetime } from "../../lab/sim/lifetime.ts";
import { SimProcess } from "../../lab/sim/process.ts";
import { MINUTE, SECOND, Simulation } from "../../lab/sim/simulation.ts";

const CA = "/etc/openwisp/ca.pem";
const OURS = { host: "controller.example", port: 443 };
const STRANGER = { host: "stranger.example", port: 443 };

/** A router with no URL, on a LAN with these adverts. Both servers answer as controllers. */
function start(adverts: object[], { openwisp = {}, belay = {} } = {}) {
  const sim = new Simulation();
  const router = sim.addRouter({ openwisp: { url: undefined, ...openwisp }, belay });
  const stranger = new Controller();
  const heard: string[] = [];
  const site = (name: string, server: Pick<Controller, "handle">) =>
    sim.sites.set(name, {
      validFrom: 0,
      server: {
        handle(request) {
          heard.push(`${request.url} ${request.body}`);
          return server.handle(request);
        },
      },
    });
  site(OURS.host, sim.controller);
  site(STRANGER.host, stranger);
  router.disk.put(CA, "a certificate");
  router.boot();
  const browse = { handle: () => ({ "_openwisp._tcp": { ...adverts } }) };
  router.bus.connect(new Lifetime(sim.clock)).publish("umdns", { browse });

  /** With something `typed`, it runs on a terminal. */
  async function join(typed?: string, ...words: string[]) {
    await sim.pass(30 * SECOND);
    const read = async () => new TextEncoder().encode(typed);
    const process = new SimProcess(router, 9000, ["join", "--discover", ...words], (launch) =>
      main({ ...launch, terminal: { ...launch.terminal, interactive: typed !== undefined, read } }),
    );
    await sim.until("join to end", () => !process.running, MINUTE);
    return process;
  }
  const settings = () => router.disk.read("/etc/config/openwisp");
  const { secret } = sim.controller.registration;
  const toldSecret = () =>
    heard.filter((line) => line.includes(secret)).map((line) => line.split(" ")[0]);
  return { sim, router, site, heard, join, settings, secret, toldSecret };
}

test("with no terminal it lists what answers as a controller, and tells it nothing", async () => {
  const lan = start([OURS, OURS, { host: "printer.example", port: 80 }]);
  lan.site("openwisp", lan.sim.controller);
  lan.site("printer.example", { handle: () => plainReply(400, "no") });
  const before = lan.settings();
  const { code, stdout } = await lan.join(undefined, "--json");
  expect(JSON.parse(stdout).controllers).toEqual([
    { url: "https://openwisp", via: "dns", security: "verified" },
    { url: "https://controller.example", via: "mdns", security: "verified" },
  ]);
  expect(code).toBe(1);
  expect(new Set(lan.heard.map((line) => line.split(" ")[1]))).toEqual(
    new Set(["backend=netjsonconfig.OpenWrt"]),
  );
  expect(lan.settings()).toBe(before);
});

test("--discover takes a secret and no URL", async () => {
  const lan = start([OURS]);
  expect((await lan.join("y\n", lan.sim.url)).code).toBe(2);
  expect((await lan.join("y\n", "one", "two")).code).toBe(2);
  expect(lan.heard).toEqual([]);
});

test("only the one that is chosen gets the secret", async () => {
  const lan = start([STRANGER, OURS], { openwisp: { shared_secret: undefined } });
  for (const typed of ["", "\n", "y\n", "0\n", "3\n"])
    expect((await lan.join(typed, lan.secret)).code).toBe(1);
  expect(lan.toldSecret()).toEqual([]);
  expect((await lan.join("2\r\n", lan.secret)).code).toBe(0);
  expect(lan.toldSecret()).toEqual(["https://controller.example/controller/register/"]);
});

test("plain HTTP and an untrusted certificate are called so, and the latter is not joined", async () => {
  const lan = start([OURS]);
  lan.router.link.fault = "certificate";
  const doubtful = await lan.join("y\n");
  expect(doubtful).toMatchObject({ code: 1, stdout: expect.stringContaining("NOT verified") });
  lan.router.link.fault = "tls";
  expect((await lan.join("n\n")).stdout).toMatch(/http:\/\/controller.example:443 .*plain HTTP/);
  expect(lan.toldSecret()).toEqual([]);
});

test("with verify_ssl off, no server is shown as verified", async () => {
  const lan = start([OURS], { openwisp: { verify_ssl: 0 } });
  expect((await lan.join("n\n")).stdout).toMatch(/https:.*NOT verified/);
});

test("odd adverts are dropped, and none reaches the terminal", async () => {
  const lan = start([
    { ...OURS, txt: ["path=/\x1b[2J"] },
    { ...STRANGER, host: "controller.example@stranger.example" },
    { ...OURS, port: 70_000 },
    { host: 7, txt: 1, ipv4: {} },
    [],
  ]);
  const { stdout, stderr } = await lan.join("y\n");
  expect(stdout).toBe("");
  expect(stderr).toContain("no controller was found");
  expect(lan.heard).toEqual([]);
});

test.each([
  [
    "an allowed name",
    { belay: { discover: 1, discover_host: "Controller.example" } },
    [...Array(50).fill(STRANGER), OURS],
  ],
  [
    "a private authority",
    { belay: { discover: 1 }, openwisp: { cacert: CA } },
    [{ host: "x.local", txt: "host=controller.example" }],
  ],
])("unattended, it joins by %s", async (_, settings, adverts) => {
  const lan = start(adverts, settings);
  expect(await lan.sim.nextReport()).toMatchObject({ status: "applied" });
  expect(lan.settings()).toContain("'https://controller.example'");
  expect(lan.heard.join()).not.toContain("stranger");
});

const ALLOWED = { discover: 1, discover_host: OURS.host };

test.each([
  ["it is not turned on", { openwisp: { cacert: CA } }, "not-joined"],
  ["nothing says whom to trust", { belay: { discover: 1 } }, "bad-settings"],
  [
    "the authorities are the public ones",
    { belay: { discover: 1 }, openwisp: { capath: "/etc/ssl/certs/" } },
    "bad-settings",
  ],
  ["verification is off", { belay: ALLOWED, openwisp: { verify_ssl: 0 } }, "bad-settings"],
  [
    "the name is another",
    { belay: { ...ALLOWED, discover_host: "example" }, openwisp: { cacert: CA } },
    "no-controller",
  ],
  ["the certificate is not trusted", { belay: ALLOWED, fault: "certificate" }, "no-controller"],
  ["only plain HTTP answers", { belay: ALLOWED, fault: "tls" }, "no-controller"],
  ["there is a URL", { belay: ALLOWED, openwisp: { url: "https://away.example" } }, "dns-failed"],
  ["there is an identity", { belay: ALLOWED, openwisp: { key: "k" } }, "not-joined"],
] as const)("unattended, nobody is contacted when %s", async (_, options, code) => {
  const lan = start([STRANGER, OURS], options);
  const before = lan.settings();
  lan.router.link.fault = "fault" in options ? options.fault : undefined;
  await lan.sim.pass(MINUTE);
  expect(lan.router.log()).toContain(`[${code}]`);
  expect(lan.heard).toEqual([]);
  expect(lan.settings()).toBe(before);
});

test("unattended, a redirect is not followed", async () => {
  const lan = start([OURS], { belay: ALLOWED });
  const headers = {
    location: "https://stranger.example/controller/register/",
    "x-openwisp-controller": "true",
  };
  lan.site(OURS.host, { handle: () => ({ ...plainReply(307, ""), headers }) });
  await lan.sim.pass(MINUTE);
  expect(lan.router.log()).toContain("[no-controller]");
  expect(lan.heard.join()).not.toContain("stranger");
  expect(lan.toldSecret()).toEqual([]);
});

test("unattended, a URL that is set during the search stays", async () => {
  const lan = start([OURS], { belay: ALLOWED });
  await lan.sim.until("a knock", () => lan.heard.length);
  const edited = `${lan.settings()}\n\toption url 'https://away.example'\n`;
  lan.router.disk.put("/etc/config/openwisp", edited);
  await lan.sim.pass(MINUTE);
  expect(lan.settings()).toBe(edited);
});
