import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { expect, test } from "vitest";
import { startServer } from "../lab/controller/server.ts";
import { programPath } from "../lab/router/program.ts";
import { Router } from "../lab/router/router.ts";
import { documentOf, KEY_PATH, StaticSite, staticSettings } from "../lab/static-site.ts";

const DOCUMENT = documentOf(1, { general: { hostname: "attic" } });

/** The operator's folder, with a document and a pair of keys in it. */
function desk(context) {
  const cwd = mkdtempSync(`${tmpdir()}/belay-desk-`);
  context.onTestFinished(() => rmSync(cwd, { recursive: true }));
  const run = (program, args, input = "") =>
    spawnSync(program, args, { cwd, input, encoding: "utf8" });
  const belay = (...args) => run(programPath(), args);
  const read = (name) => readFileSync(`${cwd}/${name}`, "utf8");
  const write = (name, text) => writeFileSync(`${cwd}/${name}`, text);
  write("a.json", DOCUMENT);
  expect(belay("keygen", "fleet").status).toBe(0);
  return { cwd, run, belay, read, write };
}

test("keygen makes a private key that differs each time, and overwrites nothing", (context) => {
  const { cwd, belay, read } = desk(context);
  const first = read("fleet.sec");
  expect(statSync(`${cwd}/fleet.sec`).mode & 0o777).toBe(0o600);
  expect(belay("keygen", "fleet.sec")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/exists/),
  });
  belay("keygen", "other");
  expect(read("fleet.sec")).toBe(first);
  expect(read("other.pub").slice(-40)).not.toBe(read("fleet.pub").slice(-40));
});

test("sign names what a router would refuse, and signs nothing", (context) => {
  const { cwd, belay, write } = desk(context);
  const refusal = (text, key = "fleet.sec") => {
    write("b.json", text);
    return belay("sign", "--key", key, "b.json").stderr;
  };
  expect(refusal("{}")).toMatch(/needs belay.serial.*and belay.devices/);
  expect(refusal(documentOf(1, { general: { description: "{{ who }}" } }))).toMatch(
    /who.*unless the document is signed/,
  );
  expect(refusal(DOCUMENT, "fleet.pub")).toMatch(/public key, not a secret key/);
  expect(refusal(documentOf(1, {}, { software: { remove: ["busybox"] } }))).toMatch(/needs it/);
  expect(refusal(documentOf(1, {}, { root: { password_hash: "$6$cut$off" } }))).toMatch(/a hash/);
  expect(refusal(documentOf(1, {}, { root: { ssh_keys: ["my AAAAB3"] } }))).toMatch(/public key/);
  expect(existsSync(`${cwd}/b.json.sig`)).toBe(false);
  expect(refusal(DOCUMENT.replace("*", "old"))).toMatch(/warning: .* must have attic/);
});

const tool = (name) => spawnSync("sh", ["-c", `command -v ${name}`]).status === 0;

for (const [name, noPassphrase] of [
  ["signify-openbsd", ["-n"]],
  ["usign", []],
] as const) {
  test.skipIf(!tool(name))(`keys and signatures pass both ways with ${name}`, (context) => {
    const { run, belay, read } = desk(context);
    expect(run(name, ["-G", ...noPassphrase, "-p", "their.pub", "-s", "their.sec"]).status).toBe(0);
    for (const key of ["fleet", "their"]) {
      expect(belay("sign", "--key", `${key}.sec`, "a.json").status).toBe(0);
      expect(run(name, ["-V", "-p", `${key}.pub`, "-m", "a.json"]).status).toBe(0);
      // Ed25519 is deterministic, so the same signature is one that belay accepts.
      run(name, ["-S", "-s", `${key}.sec`, "-m", "a.json", "-x", "their.sig"]);
      expect(read("their.sig").split("\n")[1]).toBe(read("a.json.sig").split("\n")[1]);
    }
  });
}

test.skipIf(!tool("signify-openbsd"))("a key with a passphrase is named as such", (context) => {
  const { run, belay } = desk(context);
  run("signify-openbsd", ["-G", "-p", "locked.pub", "-s", "locked.sec"], "long passphrase\n");
  expect(belay("sign", "--key", "locked.sec", "a.json").stderr).toMatch(/has a passphrase/);
});

test("the daemon applies what sign has signed, and then meets only 304", async (context) => {
  const { belay, read } = desk(context);
  const site = new StaticSite();
  const server = await startServer(site);
  const router = await Router.create({ upstreamPort: server.port, openwisp: { url: undefined } });
  context.onTestFinished(async () => {
    await router.close();
    await server.close();
  });
  const mac = router.read("/sys/class/net/eth0/address").trim();
  belay("sign", "--key", "fleet.sec", "a.json");
  site.files.set(`/${mac}.json`, DOCUMENT).set(`/${mac}.json.sig`, read("a.json.sig"));
  router.write(KEY_PATH, read("fleet.pub"));
  router.write(
    "/etc/config/belay",
    staticSettings(`${server.url}/{mac}.json`)["/etc/config/belay"],
  );
  router.startDaemon();
  await router.until("an idle poll", () =>
    site.answers.includes(`304 /${encodeURIComponent(mac)}.json`),
  );
  expect(router.uci("system.@system[0].hostname")).toBe("attic");
  expect(await router.status()).toMatchObject({ static: { serial: 1 }, problems: [] });
  expect(router.describeLog()).toMatch(/with serial 1/);
});
