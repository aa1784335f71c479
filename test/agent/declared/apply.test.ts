import { describe, expect, test } from "vitest";
import { MINUTE, section, startSimulation } from "../../lab/sim/simulation.ts";
import { extra, standalone, withDocument } from "./rig.ts";

function watchFlash(router) {
  const touched = [];
  router.hooks.add(({ name, path }) => {
    if (/write|rename|remove|makeFolder/.test(name) && path.startsWith("/etc")) touched.push(path);
    return undefined;
  });
  return touched;
}

test("plan shows the differences and the reloads, and writes nothing", async () => {
  const { router } = await standalone();
  const touched = watchFlash(router);
  const { stdout } = await withDocument(router, "plan", extra({ size: "2" }));
  expect(stdout).toMatch(/\+ main\.size='2'.*reload extra/s);
  const json = await withDocument(router, "plan", extra({ size: "2" }), "--json");
  expect(JSON.parse(json.stdout)).toMatchObject({ reload: ["extra"], restart: [], at: null });
  expect(touched).toEqual([]);
});

test("without a controller only `belay confirm` keeps it, and a repeat writes nothing", async () => {
  const { sim, router } = await standalone();
  await withDocument(router, "apply", extra({ size: "2" }), "--timeout", "30");
  expect(router.uci("extra.main.size")).toBe("2");
  await sim.pass(MINUTE);
  expect(router.disk.read("/etc/config/extra")).toBeUndefined();

  await withDocument(router, "apply", extra({ size: "2" }));
  expect((await router.belay("confirm")).code).toBe(0);
  await sim.pass(5 * MINUTE);
  const touched = watchFlash(router);
  expect((await withDocument(router, "apply", extra({ size: "2" }))).stdout).toMatch(/already/);
  expect([touched, router.uci("extra.main.size")]).toEqual([[], "2"]);
});

describe("beside a controller", () => {
  const served = { "etc/config/extra": section("thing", "main", { size: 1 }) };

  test("its answer confirms, it wins a conflict, and each undoes only its own", async () => {
    const sim = await startSimulation({ serve: served });
    const { router } = sim;
    const values = () => [router.uci("extra.main.size"), router.uci("extra.main.hue")];
    const document = extra({ size: "2", hue: "red" });
    expect((await withDocument(router, "plan", document)).stdout).toContain(
      "controller also sets extra.main.size",
    );
    expect((await withDocument(router, "apply", document)).stdout).toContain("is confirmed");
    expect(values()).toEqual(["1", "red"]);
    await sim.push({ "etc/motd": "hello\n" });
    expect(values()).toEqual(["2", "red"]);
    await sim.push(served);
    await withDocument(router, "apply", {});
    expect(values()).toEqual(["1", undefined]);
  });

  test("a document that cuts it off is undone, and one that spoils the settings is refused", async () => {
    const { router } = await startSimulation();
    const before = router.disk.contents();
    const settings = (options) => ({
      openwisp: [{ config_name: "controller", config_value: "http", ...options }],
    });
    const moved = await withDocument(router, "apply", settings({ url: "https://nowhere.example" }));
    expect(moved).toMatchObject({ code: 1, stderr: expect.stringContaining("rolled back") });
    router.disk.put("/tmp/secret", "hunter22");
    const belay = { secrets: { s: "/tmp/secret" } };
    const spoilt = await withDocument(router, "apply", {
      ...settings({ interval: "{{ s }}" }),
      belay,
    });
    expect(spoilt).toMatchObject({ code: 1, stderr: expect.stringContaining('interval is "***"') });
    expect(router.disk.contents()).toEqual(before);
  });
});

test("replacing spares what is retained and belay's settings, and merging brings all back", async () => {
  const { router, keep } = await standalone();
  router.disk.put("/etc/config/belay", section("belay", "main", { history: 3 }));
  router.disk.put("/etc/config/dropbear", section("dropbear", "main", { Port: 22 }));
  router.disk.put(
    "/etc/config/extra",
    section("thing", "old", { a: 1 }) + section("led", "kept", { a: 1 }),
  );
  const before = router.disk.contents();
  const document = extra({ size: "2" }, { mode: "replace", retain: ["network", "extra.@led"] });
  expect((await keep(document)).stderr).toMatch(/emptied.*dhcp/);
  expect(router.package("extra").sections.map(({ name }) => name)).toEqual(["kept", "main"]);
  expect(router.package("dhcp").sections).toEqual([]);
  const spared = ["belay.main.history", "dropbear.main.Port", "network.lan.proto"];
  expect(spared.map((path) => router.uci(path))).toEqual(["3", "22", "static"]);
  expect((await keep(document)).stdout).toMatch(/already/);
  await keep({});
  expect(router.disk.contents()).toEqual(before);
});

describe("secrets", () => {
  const document = extra({ motto: "say {{ word }}" }, { secrets: { word: "/etc/word" } });

  test("arrive exactly and are never shown, even once changed or dropped", async () => {
    const { router, keep } = await standalone();
    const said = [];
    for (const word of ["sesame'1", "sesame2"]) {
      router.disk.put("/etc/word", `\ufeff${word}\r\n`);
      said.push(await withDocument(router, "plan", document, "--json"));
      said.push(await withDocument(router, "apply", document), await router.belay("diff"));
      await router.belay("confirm");
      expect(router.uci("extra.main.motto")).toBe(`say ${word}`);
    }
    said.push(
      await withDocument(router, "plan", {}),
      await keep({}),
      await router.belay("history"),
    );
    said.push(await router.belay("diff", "1", "2"));
    expect(said.at(-1).stdout).toContain("+ main.motto='***'");
    expect(JSON.stringify(said) + router.log()).not.toContain("sesame");
  });

  test.each([
    [undefined, "is not on the router"],
    ["\n", "is empty"],
  ])("a file of %j refuses the document", async (content, fault) => {
    const { router } = await standalone();
    if (content) router.disk.put("/etc/word", content);
    const result = await withDocument(router, "apply", document);
    expect(result).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`/etc/word ${fault}`),
    });
  });
});

describe("root", () => {
  const hash = (letter) => `$6$salt$${letter.repeat(86)}`;
  const password = (password_hash) => ({ belay: { root: { password_hash } } });
  const shadow = (root, other) => `root:${root}:19000:0:99999:7:::\nftp:${other}:0:0:99999:7:::\n`;

  test("only its hash changes, and returns on a rollback and when dropped", async () => {
    const { router, keep } = await standalone();
    const read = () => router.disk.read("/etc/shadow");
    router.disk.put("/etc/shadow", shadow("", "*"), { mode: 0o640 });
    await keep(password(hash("a")));
    expect((await keep(password(hash("a")))).stdout).toMatch(/already/);
    await withDocument(router, "apply", password(hash("b")));
    await router.belay("rollback");
    expect([read(), router.disk.stat("/etc/shadow").mode]).toEqual([shadow(hash("a"), "*"), 0o640]);

    await keep(password(hash("b")));
    router.disk.put("/etc/shadow", shadow(hash("b"), "later"));
    await router.belay("rollback", "1");
    await router.belay("confirm");
    expect(read()).toBe(shadow(hash("a"), "later"));
    await keep({});
    expect(read()).toBe(shadow("", "later"));
  });

  test("a password set by hand outlasts the dropping of the hash", async () => {
    const { router, keep } = await standalone();
    router.disk.put("/etc/shadow", shadow("", "*"));
    await keep(password(hash("a")));
    router.disk.put("/etc/shadow", shadow(hash("z"), "*"));
    await keep({});
    expect(router.disk.read("/etc/shadow")).toBe(shadow(hash("z"), "*"));
  });

  test.each([
    { password_hash: "hunter22" },
    { password_hash: `${hash("a")}:hunter22` },
    { ssh_keys: ["-----BEGIN OPENSSH PRIVATE KEY-----\nhunter22"] },
  ])("%j is refused and not repeated", async (root) => {
    const { router } = await standalone();
    const { code, stderr } = await withDocument(router, "plan", { belay: { root } });
    expect([code, stderr]).toEqual([1, expect.stringContaining(Object.keys(root)[0])]);
    expect(stderr).not.toContain("hunter22");
  });

  test("its keys join those it had, unless the document replaces", async () => {
    const { router, keep } = await standalone();
    const path = "/etc/dropbear/authorized_keys";
    const [old, a, b] = ["old", "a", "b"].map((name) => `ssh-ed25519 AAAAC3Nz ${name}\n`);
    router.disk.put(path, old);
    await keep({ belay: { root: { ssh_keys: [a.trim()] } } });
    await keep({ belay: { root: { ssh_keys: [b.trim()] } } });
    expect([router.disk.read(path), router.disk.stat(path).mode]).toEqual([old + b, 0o600]);
    await keep({ belay: { mode: "replace", root: { ssh_keys: [b.trim()] } } });
    expect(router.disk.read(path)).toBe(b);
    await keep({});
    expect(router.disk.read(path)).toBe(old);
  });
});
