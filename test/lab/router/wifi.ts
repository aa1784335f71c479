import type { UbusTable } from "../../../ubus-bindings/ubus/bus.ts";
import { Status, UbusError } from "../../../ubus-bindings/ubus/error.ts";
import type { Router } from "./router.ts";
import { section } from "./settings.ts";
import {
  hostapdClients,
  hostapdStatus,
  iwinfoAssoclist,
  iwinfoInfo,
  WIFI_KEY,
  type WifiDevice,
  wifiDeviceStatus,
} from "./wifi-replies.ts";

/** `/etc/config/wireless` for these devices. */
export function wirelessConfig(devices: readonly WifiDevice[]): string {
  const sections = devices.map(({ name, mode, ssid, channel, htmode }, index) => {
    const device = `radio${index}`;
    const network = { [mode === "mesh" ? "mesh_id" : "ssid"]: ssid, key: WIFI_KEY };
    return (
      section("wifi-device", device, { channel, htmode, country: "DE" }) +
      section("wifi-iface", `wifi${index}`, { device, ifname: name, mode, ...network })
    );
  });
  return sections.join("");
}

/** Gives the router radios, hostapd and iwinfo, which all follow later changes to `devices`. */
export async function addWifi(router: Router, devices: readonly WifiDevice[]): Promise<void> {
  const { bus, netifd } = router;
  router.write("/etc/config/wireless", wirelessConfig(devices));
  netifd.reload();
  devices.forEach((device, index) => {
    netifd.moreDevices.set(device.name, () => wifiDeviceStatus(device, index));
    if (device.mode !== "ap") return;
    bus.publish(`hostapd.${device.name}`, {
      get_status: { handle: () => hostapdStatus(device) },
      get_clients: { handle: () => hostapdClients(device) },
    });
  });
  const named = ({ device }: UbusTable): WifiDevice => {
    const found = devices.find(({ name }) => name === device);
    if (!found) throw new UbusError(Status.NotFound);
    return found;
  };
  bus.publish("iwinfo", {
    info: { handle: (args) => iwinfoInfo(named(args)) },
    assoclist: { handle: (args) => iwinfoAssoclist(named(args)) },
  });
  await router.until("iwinfo", async () => (await bus.list("*")).includes("iwinfo"));
}
