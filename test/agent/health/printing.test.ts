import { expect, test } from "vitest";
import { prometheusText } from "../../../agent/health/prometheus.ts";
import { summary } from "../../../agent/health/summary.ts";
import { fullSample } from "./full-sample.ts";

const isSwapped = (device: string) => device === "ap0";

test("the summary shows the router, its traffic the true way round, and its clients by name", () => {
  expect(summary(fullSample(), isSwapped)).toMatchInlineSnapshot(`
    "Router       attic, up 1 d 2 h 5 min
    Load         0.50 0.25 0.00 on 2 CPUs
    Memory       25% of 128.0 MiB used
    Disk         25% of 8.0 MiB used on /overlay
    Processes    1 running, 60 sleeping
    Connections  8 TCP, 3 UDP
    DNS          192.0.2.1
    DHCP leases  1
    Neighbours   1

    Interface  Type           State     Received  Sent     Addresses
    eth0       ethernet       up 1000F  3.0 GiB   2.0 KiB  192.0.2.2/24
    ap0        wireless       up        100 B     900 B    -
    wwan0      modem-manager  down      -         -        -

    Wi-Fi  SSID  Mode          Channel  Power   Noise    Clients
    ap0    Home  access point  6 HT20   20 dBm  -95 dBm  2

    Client             On   Signal   Address      Name
    02:00:00:00:00:01  ap0  -50 dBm  192.168.1.9  phone
    02:00:00:00:00:02  ap0  -        -            -

    Modem  Model  Operator  State       Signal
    wwan0  LTE-1  Test Net  registered  LTE rssi -61 rsrp -88 rsrq -11 snr 14.6
    "
  `);
});

test("a client's name cannot steer the terminal or add a line", () => {
  const sample = fullSample();
  sample.dhcp_leases[0].client_name = "a\u001b[2J\u009b\u202eb\nc";
  expect(summary(sample, isSwapped)).toContain("192.168.1.9  a [2J b c\n");
});

test("a sample with no parts prints no empty table", () => {
  expect(summary({ type: "DeviceMonitoring" }, isSwapped)).toBe("");
});

test("metrics are in base units, with traffic the true way round", () => {
  expect(prometheusText(fullSample(), isSwapped).split("\n")).toEqual(
    expect.arrayContaining([
      "# TYPE belay_cpu_seconds_total counter",
      'belay_cpu_seconds_total{mode="user"} 1.5',
      'belay_network_receive_bytes_total{device="eth0"} 3221225472',
      'belay_network_receive_bytes_total{device="ap0"} 100',
      'belay_network_transmit_bytes_total{device="ap0"} 900',
      'belay_network_up{device="wwan0"} 0',
      'belay_wifi_clients{device="ap0"} 2',
      'belay_modem_signal{device="wwan0",technology="lte",measure="snr"} 14.6',
    ]),
  );
});

test("labels are escaped, no series comes twice, and each metric's series stay together", () => {
  const sample = fullSample();
  const { wireless } = sample.interfaces[1];
  wireless.ssid = 'a"b\\n\nc\u001b';
  wireless.clients.push(wireless.clients[0]);
  const text = prometheusText(sample, isSwapped);
  expect(text).toContain('ssid="a\\"b\\\\n\\nc\ufffd"');
  const series = text.match(/^belay.*(?= )/gm) ?? [];
  expect(new Set(series).size).toBe(series.length);
  for (const block of text.split("# TYPE ").slice(1)) {
    expect(new Set(block.match(/^\w+/gm)).size).toBe(1);
  }
});
