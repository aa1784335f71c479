import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { freshLab } from "../lab/lab.ts";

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
  ["home-access-point", "wireless.wifi_wlan1.key", "wireless"],
  ["mesh-node", "wireless.wifi_mesh0.key", "wireless"],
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

test.concurrent("a staged change comes at its moment, with no daemon", async (context) => {
  const router = await standalone(context);
  const at = Math.ceil(Date.now() / 1000) + 2;
  await router.belay("apply", example("home-access-point"), "--at", `${at}`, "--no-confirm");
  await router.until("the change", () => router.uci("wireless.wifi_wlan0.ssid") === "Home");
  expect(Date.now()).toBeGreaterThanOrEqual(at * 1000);
  await router.until("its end", () => !router.hasJournal);
  expect((await router.status()).lastChange).toMatchObject({ source: "local", outcome: "applied" });
});
