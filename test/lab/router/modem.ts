import type { Router } from "./router.ts";

export const LTE_SIGNAL = { rssi: "-61.00", rsrp: "-88.00", rsrq: "-11.00", snr: "14.60" };

/** What `mmcli --output-json -m MODEM` prints, in the parts that matter. */
export function modemStatus(network: object = {}): string {
  return JSON.stringify({
    modem: {
      "3gpp": {
        imei: "490154203237518",
        "operator-code": "00101",
        "operator-name": "Test Net",
        ...network,
      },
      generic: {
        manufacturer: "Acme",
        model: "LTE-1",
        state: "connected",
        "power-state": "on",
        ports: ["cdc-wdm0 (qmi)", "wwan0 (net)"],
      },
    },
  });
}

/** The same with `--signal-get`. */
export function modemSignal(technologies: object = { lte: LTE_SIGNAL }): string {
  const idle = { gsm: { rssi: "--" }, umts: { ecio: "--", rscp: "--", rssi: "--" } };
  const settings = { refresh: { rate: "10" }, threshold: { rssi: "0", "error-rate": "no" } };
  return JSON.stringify({ modem: { signal: { ...idle, ...settings, ...technologies } } });
}

/** Gives the router a connected modem on wwan0, and an mmcli that knows it. */
export function addModem(router: Router): void {
  const answer = `case "$*" in
"--output-json -m wwan0") echo '${modemStatus()}' ;;
"--output-json -m wwan0 --signal-get") echo '${modemSignal()}' ;;
*) exit 1 ;;
esac`;
  router.write("/usr/bin/mmcli", `#!/bin/sh\n${answer}\n`, 0o755);
  router.write("/sys/class/net/wwan0/flags", "0x1091\n");
  const section = "config interface lte\n\toption proto modemmanager\n\toption device wwan0\n";
  router.write("/etc/config/network", `${router.read("/etc/config/network")}\n${section}`);
  router.netifd.reload();
}
