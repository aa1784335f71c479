import { expect, test } from "vitest";
import { freshLab } from "../lab/lab.ts";

test("an export renders to the router's configuration, without its identity", async (context) => {
  const { router } = await freshLab(context, { ubus: false });
  router.remove("/etc/config");
  router.write("/etc/config/system", "config system system\n option hostname ap\n");
  router.write("/etc/config/openwisp", "config controller http\n option uuid 1\n option key 2\n");
  router.write("/etc/config/app", Buffer.from("config a b\n option name 'caf\xe9'\n", "latin1"));
  const { code, stdout, stderr } = await router.belay("export");
  expect([code, stderr]).toEqual([0, expect.stringContaining("uuid and key are left out")]);
  expect(JSON.parse(stdout)).toEqual({
    general: { hostname: "ap" },
    app: [{ config_name: "a", config_value: "b", name: "caf\udce9" }],
    openwisp: [{ config_name: "controller", config_value: "http" }],
  });
  router.write("/tmp/export.json", stdout);
  const rendered = await router.belay("render", `${router.root}/tmp/export.json`, "--json");
  const { packages } = JSON.parse(rendered.stdout);
  expect(packages.find(({ name }) => name === "app").sections[0].options).toEqual({
    name: "caf\udce9",
  });
  const one = await router.belay("export", "system");
  expect(JSON.parse(one.stdout)).toEqual({ general: { hostname: "ap" } });
});

test("a router's own export, applied to it, doubles no anonymous section", async (context) => {
  const { router } = await freshLab(context, { openwisp: { url: undefined } });
  const sections = async () =>
    (await router.belay("export", "--uci")).stdout.match(/^config \S+/gm)?.sort();
  const before = await sections();
  expect(before).toContain("config zone");
  router.write("/tmp/export.json", (await router.belay("export")).stdout);
  const applied = await router.belay("apply", router.path("/tmp/export.json"), "--no-confirm");
  expect(applied).toMatchObject({ code: 0 });
  expect(await sections()).toEqual(before);
});
