import { expect, test } from "vitest";
import { freshLab, hostname, section } from "../lab/lab.ts";

const office = (key: string) => ({
  "etc/config/wireless": section("wifi-iface", "office", { ssid: "Office", key }),
});

test.concurrent("drift, other changes and staged ones are each said once", async (context) => {
  const { router } = await freshLab(context, { serve: office("first-secret") });
  expect((await router.belay("diff")).stdout).toBe(
    "No differences, and no generation to compare with.\n",
  );
  await router.sync();
  expect((await router.belay("diff")).stdout).toBe("No differences since generation 1.\n");

  const path = "/etc/config/wireless";
  router.write(
    path,
    router.read(path).replace("first-secret'", "other-secret'\n\toption hidden 1"),
  );
  router.write("/tmp/.uci/network", "network.lan.mtu='1400'\n");
  const drift = `Drift from what the controller sent:
${path}
  - office.key='***'
  + office.key='***'
`;
  expect(await router.belay("diff")).toMatchObject({
    code: 0,
    stdout: `${drift}
Other changes since generation 1:
${path}
  + office.hidden='1'

Staged with uci, not committed:
/etc/config/network
  + lan.mtu='1400'
`,
  });
  expect((await router.belay("diff", "--json")).stdout).not.toContain("-secret");
});

test.concurrent("drift needs no history", async (context) => {
  const { router } = await freshLab(context, { belay: { history: 0 } });
  await router.sync();
  router.write("/etc/config/system", section("system", "system", { hostname: "mine" }));
  expect(JSON.parse((await router.belay("diff", "--json")).stdout)).toMatchObject({
    from: null,
    drift: [{ section: "system", option: "hostname", before: "lab-router", after: "mine" }],
  });
});

test.concurrent("generations are compared with each other and with the router", async (context) => {
  const { router, controller } = await freshLab(context);
  await router.sync();
  controller.serve({ ...hostname("second"), "etc/motd": "hello\n" });
  await router.sync();
  const changes = `/etc/config/system
  - system.hostname='lab-router'
  + system.hostname='second'
/etc/motd
  + file created
  + mode 0644
`;
  expect((await router.belay("diff", "1", "2")).stdout).toBe(
    `Changes from generation 1 to 2:\n${changes}`,
  );
  expect((await router.belay("diff", "1")).stdout).toBe(`Changes since generation 1:\n${changes}`);

  router.write("/etc/motd", "too large for history\n".repeat(4000));
  expect((await router.belay("diff", "2")).stdout).toContain("/etc/motd\n  ~ content changed\n");
  expect(await router.belay("diff", "9")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("1, 2"),
  });
});
