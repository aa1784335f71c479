import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { freshLab, section } from "../lab/lab.ts";

const SECRET = "8Hq2mVt0cXr5LwYb7NzK1dPjUe4sGfA9oRi3TnB6ZkE=";
const example = (name) => fileURLToPath(new URL(`../../examples/${name}.json`, import.meta.url));

async function standalone(context) {
  const { router } = await freshLab(context);
  router.remove("/etc/config/openwisp");
  for (const name of ["wifi", "mesh", "wireguard"])
    router.write(`/etc/secrets/${name}`, `${SECRET}\n`);
  return router;
}

test.concurrent.for([
  ["home-access-point", "wireless.default_radio1.key", "wireless"],
  ["mesh-node", "wireless.default_radio1.key", "wireless"],
  ["wireguard-site", "network.wg0.private_key", "firewall"],
])(
  "the example %s is planned, applied and confirmed",
  async ([name, option, reloaded], context) => {
    const router = await standalone(context);
    const args = [example(name), "--var", "name=node7"];
    const plan = await router.belay("plan", ...args);
    expect(plan).toMatchObject({ code: 0, stdout: expect.stringContaining(`reload ${reloaded}`) });
    expect(plan.stdout).not.toContain(SECRET);
    expect(await router.belay("apply", ...args)).toMatchObject({ code: 0 });
    expect(await router.belay("confirm")).toMatchObject({ code: 0 });
    expect(router.uci(option)).toBe(SECRET);
    expect((await router.belay("plan", ...args)).stdout).toBe("No changes.\n");
  },
);

test.concurrent.for([
  ["home-access-point", "radio0"],
  ["home-access-point", "radio1"],
  ["mesh-node", "radio1"],
])("the example %s leaves no open stock network on %s", async ([name, radio], context) => {
  const router = await standalone(context);
  const stock = `default_${radio}`;
  router.write("/etc/config/wireless", section("wifi-iface", stock, { encryption: "none" }));
  await router.belay("apply", example(name), "--var", "name=node7", "--no-confirm");
  expect(router.uci(`wireless.${stock}.encryption`)).toMatch(/^(psk2|sae)/);
});

test.concurrent("a staged change comes at its moment, with no daemon", async (context) => {
  const router = await standalone(context);
  const at = Math.ceil(Date.now() / 1000) + 2;
  await router.belay("apply", example("home-access-point"), "--at", `${at}`, "--no-confirm");
  await router.until("the change", () => router.uci("wireless.default_radio0.ssid") === "Home");
  expect(Date.now()).toBeGreaterThanOrEqual(at * 1000);
  await router.until("its end", () => !router.hasJournal);
  expect((await router.status()).lastChange).toMatchObject({ source: "local", outcome: "applied" });
});
