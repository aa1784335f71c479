import { expect, test } from "vitest";
import { startLab } from "../lab/lab.ts";
import { addWifi } from "../lab/router/wifi.ts";
import { stationMacs, WIFI_KEY, wifiDevice } from "../lab/router/wifi-replies.ts";

test("a crowded access point and a mesh are reported whole, without their keys", async (context) => {
  const { router } = await startLab(context, { start: false });
  const crowded = wifiDevice("wlan0", { stations: stationMacs(500) });
  await addWifi(router, [crowded, wifiDevice("wlan1", { mode: "mesh", stations: stationMacs(1) })]);

  const { stdout, stderr } = await router.belay("health", "--json");

  const [served, mesh] = JSON.parse(stdout).interfaces.filter(({ type }) => type === "wireless");
  expect(served.wireless.clients.map(({ mac }) => mac)).toEqual(crowded.stations);
  expect(served.statistics).toMatchObject({ rx_bytes: crowded.sent, tx_bytes: crowded.received });
  expect(mesh.wireless).toMatchObject({ mode: "802.11s", clients: [{ mesh_plink: "ESTAB" }] });
  expect(stdout).not.toContain(WIFI_KEY);
  expect(stderr).toBe("");
});
