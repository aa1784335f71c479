import { expect, test } from "vitest";
// Loaded beforehand, or virtual time would run on while the sample waits for it.
import "../../../agent/health/modems.ts";
import { LTE_SIGNAL, modemSignal, modemStatus } from "../../lab/router/modem.ts";
import { Bench, sampleOf } from "./bench.ts";

const ID = "/sys/devices/usb1/1-1; reboot";

/** An answer of null never comes. */
async function sampleWith(status: string | null, signal: string | null, connected = true) {
  const bench = new Bench();
  bench.files["/etc/config/network"] = `config interface lte\noption device '${ID}'\n`;
  bench.replies = {
    "network.device status": { wwan0: { up: true } },
    "network.interface dump": {
      interface: [
        { interface: "lte", proto: "modemmanager", l3_device: connected ? "wwan0" : null },
      ],
    },
  };
  const started: string[][] = [];
  let cancelled = 0;
  Object.assign(bench.world.files, {
    stat: (path: string) => (path === "/bin/mmcli" ? { kind: "file", mode: 0o755 } : undefined),
  });
  Object.assign(bench.world, {
    processes: {
      start({ program, args }) {
        started.push([program, ...args]);
        const stdout = args.includes("--signal-get") ? signal : status;
        let cancel = () => {};
        const result = new Promise((resolve) => {
          if (stdout !== null) resolve({ kind: "exited", code: 0, stdout });
          cancel = () => resolve({ kind: "cancelled", count: ++cancelled });
        });
        return { result, cancel };
      },
    },
  });
  const [device] = (await sampleOf(bench)).interfaces;
  return { device, started, cancelled, log: bench.log, time: bench.clock.monotonic() };
}

test("a modem is reported with the signal of the technology in use", async () => {
  const { device, started, log } = await sampleWith(modemStatus(), modemSignal());
  expect(device).toEqual({
    name: "wwan0",
    type: "modem-manager",
    up: true,
    mobile: {
      imei: "490154203237518",
      operator_code: "00101",
      operator_name: "Test Net",
      connection_status: "connected",
      power_status: "on",
      manufacturer: "Acme",
      model: "LTE-1",
      signal: { lte: { rssi: -61, rsrp: -88, rsrq: -11, snr: 14.6 } },
    },
  });
  expect(started[0]).toEqual(["/bin/mmcli", "--output-json", "-m", ID]);
  expect(log).toEqual([]);
});

test("a modem that netifd has not connected is found by its port", async () => {
  const { device } = await sampleWith(modemStatus(), modemSignal(), false);
  expect(device).toMatchObject({ type: "modem-manager", mobile: { model: "LTE-1" } });
});

test.each(["--", "-3276.80"])("a technology with %s for a needed value goes alone", async (snr) => {
  const umts = { ecio: "-3.50", rscp: "-96.00", rssi: "--" };
  const { device } = await sampleWith(
    modemStatus(),
    modemSignal({ lte: { ...LTE_SIGNAL, snr }, umts }),
  );
  expect(device.mobile.signal).toEqual({ umts: { ecio: -3.5, rscp: -96 } });
});

test.each([modemStatus({ "operator-code": "--" }), "error: no modem", "null", '{"modem":[]}'])(
  "without a usable status the interface is still sent (%#)",
  async (status) => {
    const { device, log } = await sampleWith(status, modemSignal());
    expect([device, log]).toEqual([{ name: "wwan0", type: "modem-manager", up: true }, []]);
  },
);

test("an mmcli that hangs is ended, and costs only its own answer", async () => {
  const { device, cancelled, time } = await sampleWith(modemStatus(), null);
  expect([device.mobile.model, device.mobile.signal]).toEqual(["LTE-1", undefined]);
  expect([cancelled, time]).toEqual([1, 2800]);
});
