import { expect, test } from "vitest";
import { plainReply } from "../../../lab/controller/messages.ts";
import { HOUR, MINUTE, SECOND, Simulation } from "../../../lab/sim/simulation.ts";
import {
  documentOf,
  KEY,
  KEY_PATH,
  keyNumber,
  publicText,
  StaticSite,
  signatureOf,
  staticSettings,
} from "../../../lab/static-site.ts";

const PATH = "/router.json";
const noting = (serial, note, belay = {}, more = {}) =>
  documentOf(
    serial,
    { extra: [{ config_name: "thing", config_value: "main", note }], ...more },
    belay,
  );
const CUT_OFF = {
  interfaces: [
    {
      name: "eth1",
      network: "wan",
      type: "ethernet",
      addresses: [{ proto: "static", family: "ipv4", address: "198.51.100.7", mask: 24 }],
    },
  ],
};
const settingsOf = (options) => ({
  files: [
    { path: "/etc/next.pub", mode: "0644", contents: publicText(keyNumber(2)) },
    {
      path: "/etc/config/belay",
      mode: "0644",
      contents: staticSettings("https://www.example/router.json", options)["/etc/config/belay"],
    },
  ],
});

/** A router with no controller, at rest on serial 5. */
async function start({ url = PATH, path = PATH } = {}) {
  const sim = new Simulation();
  const site = new StaticSite();
  sim.sites.set("www.example", { server: site, validFrom: 0 });
  const router = sim.addRouter({
    openwisp: { url: undefined, shared_secret: undefined },
    monitoring: { bootup_delay: 2_000_000 },
  });
  const files = staticSettings(`https://www.example${url}`, { confirm_timeout: 10 });
  for (const [name, text] of Object.entries(files)) router.disk.put(name, text);
  site.publish(path, noting(5, "first"));
  router.boot();
  const note = () => router.uci("extra.main.note");
  await sim.until("the first document", () => router.log().includes("is confirmed"));
  await sim.pass(2 * SECOND);
  const sync = async (...flags) =>
    JSON.parse((await router.belay("sync", "--json", ...flags)).stdout);
  const push = (text, key = KEY) => {
    site.publish(path, text, key);
    return sync();
  };
  const writes: string[] = [];
  router.hooks.addForFlashChanges(({ name, path }) => void writes.push(`${name} ${path}`));
  const count = (text) => router.log().split(text).length - 1;
  return { sim, site, router, note, sync, push, writes, count };
}

test("status, history, doctor and rollback speak of the document, not of a controller", async () => {
  const { router, note, push, sync } = await start();
  expect(await push(noting(6, "second"))).toEqual({ outcome: "applied", problem: null });
  expect(await router.status()).toMatchObject({
    static: { serial: 6 },
    lastChange: { source: "static", outcome: "applied" },
    problems: [],
  });
  expect((await router.belay("history")).stdout).toMatch(/2\* .* static +applied +extra/);
  expect(await router.belay("doctor")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/document +passed/),
  });
  await router.belay("rollback", "1");
  await router.belay("confirm");
  expect([(await sync()).outcome, note()]).toEqual(["unchanged", "first"]);
  expect((await push(noting(5, "first"))).problem.code).toBe("old-serial");
  await push(noting(6, "second"));
  expect([(await sync("--force")).outcome, note()]).toEqual(["applied", "second"]);
});

test.each([true, false])(
  "an idle poll is one request, with no process and no write (ETags: %s)",
  async (hasEtags) => {
    const { sim, site, router, writes } = await start();
    site.hasEtags = hasEtags;
    site.answers.length = 0;
    const pids = new Set();
    router.hooks.add(({ pid }) => void pids.add(pid));
    await sim.pass(10 * MINUTE);
    expect(new Set(site.answers)).toEqual(new Set([`${hasEtags ? 304 : 200} ${PATH}`]));
    expect([writes, [...pids]]).toEqual([[], [router.daemon.pid]]);
  },
);

const NEXT = noting(6, "second");
test.each([
  [
    "altered",
    NEXT.replace("second", "forged"),
    signatureOf(NEXT),
    "bad-signature",
    /changed after signing/,
  ],
  ["unsigned and not even JSON", "{{{", undefined, "bad-signature", /no \.sig file/],
  [
    "signed by a stranger",
    NEXT,
    signatureOf(NEXT, keyNumber(2)),
    "bad-signature",
    /key 2{16}, which is not a trusted_key/,
  ],
  [
    "converted to CRLF",
    NEXT.replaceAll("\n", "\r\n"),
    signatureOf(NEXT),
    "bad-signature",
    /line endings/,
  ],
  ["older", noting(4, "old"), true, "old-serial", /4 is older than serial 5/],
  ["new under the same serial", noting(5, "other"), true, "old-serial", /already been used/],
  [
    "for another router",
    noting(6, "x", { devices: ["attic", "02:00:00:00:00:09"] }),
    true,
    "wrong-device",
    /attic.*this router is OpenWrt/,
  ],
  [
    "bound to nothing",
    noting(6, "x", { devices: undefined }),
    true,
    "bad-document",
    /needs belay.devices/,
  ],
])(
  "a document that is %s changes nothing, and says why once",
  async (_, text, signature, code, reason) => {
    const { sim, site, router, sync, push, writes, count } = await start();
    site.publish(PATH, text);
    if (signature === undefined) site.files.delete(`${PATH}.sig`);
    else if (signature !== true) site.files.set(`${PATH}.sig`, signature);
    const problem = { code, message: expect.stringMatching(reason) };
    expect(await sync()).toMatchObject({ outcome: "failed", problem });
    const pids = new Set();
    const unhook = router.hooks.add(({ pid }) => void pids.add(pid));
    await sim.pass(5 * MINUTE);
    unhook();
    expect([writes, pids.size, count(`[${code}]`)]).toEqual([[], 1, 1]);
    expect((await router.status()).problems).toMatchObject([problem]);
    expect((await push(NEXT)).outcome).toBe("applied");
    expect((await router.status()).problems).toEqual([]);
  },
);

test("a document caught before its signature is uploaded is applied without complaint", async () => {
  const { sim, site, sync, count } = await start();
  site.files.set(PATH, NEXT);
  sim.clock.after(SECOND, () => site.publish(PATH, NEXT));
  expect([(await sync()).outcome, count("bad-signature")]).toEqual(["applied", 0]);
});

test("a key and a signature saved with a BOM, CRLF and no-break spaces work", async () => {
  const { site, router, sync } = await start();
  const saved = (text) => `\ufeff${text.replaceAll("\n", "\r\n").replaceAll(" ", "\u00a0")}`;
  router.disk.put(KEY_PATH, saved(publicText(KEY)));
  site.files.set(PATH, NEXT).set(`${PATH}.sig`, saved(signatureOf(NEXT)));
  expect((await sync()).outcome).toBe("applied");
});

test("an unknown variable is refused, and does not use the serial up", async () => {
  const { push } = await start();
  expect((await push(noting(6, "{{ nobody }}"))).problem.message).toMatch(/nobody/);
  expect((await push(NEXT)).outcome).toBe("applied");
});

test("a lockout is rolled back and left, and its serial outlasts a reboot", async () => {
  const { sim, router, note, push, count } = await start();
  expect((await push(noting(6, "cut", {}, CUT_OFF))).problem.code).toBe("lockout");
  router.cutPower();
  router.boot();
  await sim.pass(HOUR);
  expect([note(), count("with serial 6")]).toEqual(["first", 1]);
  expect((await push(noting(5, "first"))).problem.code).toBe("old-serial");
});

test.each([
  ["a portal's page", plainReply(200, "<html>Sign in</html>")],
  ["any other 200", plainReply(200, "{}")],
  ["a 304", plainReply(304)],
  ["a 503", plainReply(503)],
])("%s does not confirm, and the change is tried again later", async (_, reply) => {
  const { sim, site, router, note, push } = await start();
  site.intercept = () => (router.log().includes("with serial 6") ? reply : undefined);
  expect([(await push(NEXT)).outcome, note()]).toEqual(["failed", "first"]);
  site.intercept = undefined;
  await sim.pass(8 * MINUTE);
  expect(note()).toBe("first");
  await sim.pass(5 * MINUTE);
  expect(note()).toBe("second");
});

test("Retry-After is obeyed", async () => {
  const { sim, site, sync } = await start();
  site.intercept = () => plainReply(429, "", { "retry-after": "1800" });
  await sync();
  site.answers.length = 0;
  await sim.pass(29 * MINUTE);
  expect(site.answers).toEqual([]);
});

test("a new URL or key list must itself lead to an acceptable document", async () => {
  const { push, router } = await start();
  const moved = settingsOf({ static_url: "https://www.example/elsewhere.json" });
  expect((await push(noting(6, "x", {}, moved))).problem.message).toMatch(
    /elsewhere.json answered with HTTP 404/,
  );
  const dropped = { files: [{ path: KEY_PATH, mode: "0644", contents: publicText(keyNumber(2)) }] };
  expect((await push(noting(7, "x", {}, dropped))).problem.message).toMatch(/not a trusted_key/);
  expect(
    (await push(noting(8, "x", {}, settingsOf({ trusted_key: ["/etc/next.pub"] })))).outcome,
  ).toBe("applied");
  expect(router.uci("belay.main.trusted_key")).toContain("/etc/next.pub");
  expect(
    (await push(noting(9, "x", {}, settingsOf({ trusted_key: ["/etc/next.pub"] })), keyNumber(2)))
      .outcome,
  ).toBe("applied");
});

test("a rename is kept only if the new name's URL has a document", async () => {
  const { site, push, sync } = await start({
    url: "/{hostname}.json?token=t",
    path: "/OpenWrt.json",
  });
  const renaming = noting(6, "x", { devices: ["openwrt"] }, { general: { hostname: "attic" } });
  expect((await push(renaming)).problem.message).toMatch(/attic.json answered with HTTP 404/);
  site.publish("/attic.json", renaming);
  expect((await sync("--force")).outcome).toBe("applied");
  site.publish("/attic.json", noting(7, "x", { devices: ["OpenWrt"] }));
  expect((await sync()).problem.code).toBe("wrong-device");
});

test("belay.at is staged once, outlasts a reboot, and is confirmed by fetching", async () => {
  const { sim, router, note, push, sync, count } = await start();
  const at = new Date(router.wall() + 10 * MINUTE).toISOString();
  expect((await push(noting(6, "later", { at }))).outcome).toBe("staged");
  router.cutPower();
  router.boot();
  await sim.pass(9.9 * MINUTE);
  expect([note(), count("is staged")]).toEqual(["first", 1]);
  await sim.pass(10 * SECOND);
  expect(note()).toBe("later");
  await sim.pass(MINUTE);
  expect([(await sync()).outcome, note(), count("with serial 6")]).toEqual([
    "unchanged",
    "later",
    1,
  ]);
});

test("a staged document stays cancelled, and a newer one takes the place of another", async () => {
  const { sim, router, note, push } = await start();
  const at = new Date(router.wall() + 5 * MINUTE).toISOString();
  await push(noting(6, "later", { at }));
  await router.belay("rollback");
  await sim.pass(3 * MINUTE);
  expect((await router.status()).staged).toBeNull();
  await push(noting(7, "later", { at }));
  await push(noting(8, "now"));
  expect([note(), (await router.status()).staged]).toEqual(["now", null]);
});

test.each(["stopped", "killed", "bereft of its child"])(
  "a daemon that is %s in mid-change has it undone at once",
  async (how) => {
    const { sim, site, router, note } = await start();
    site.publish(PATH, noting(6, "cut", {}, CUT_OFF));
    router.signal("SIGUSR1");
    await sim.until("the change", () => note() === "cut");
    if (how === "stopped") router.signal("SIGTERM");
    else if (how === "killed") router.daemon.kill();
    else [...router.processes.values()].find(({ parent }) => parent)?.kill();
    await sim.pass(2 * SECOND);
    expect([note(), router.phase]).toEqual(["first", "idle"]);
  },
);
