/** A sound sample with every kind of part, fresh each time. Its access point is `ap0`. */
export function fullSample() {
  const flags = { auth: true, authorized: true, ht: true, vht: false, wmm: true, mfp: false };
  const client = { ...flags, wds: false, wps: false };
  const sample = {
    type: "DeviceMonitoring",
    general: { hostname: "attic", local_time: 1_790_000_000, uptime: 93_900 },
    resources: {
      load: [0.5, 0.25, 0],
      cpus: 2,
      memory: { total: 128 << 20, free: 1 << 20, buffered: 0, shared: 0, available: 96 << 20 },
      swap: { total: 0, free: 0 },
      disk: [
        {
          mount_point: "/overlay",
          filesystem: "/dev/mtdblock6",
          size_bytes: 8 << 20,
          used_bytes: 2 << 20,
          available_bytes: 6 << 20,
          used_percent: 25,
        },
      ],
      cpu: { user: 150, nice: 0, system: 50, idle: 900, iowait: 0, irq: 0, softirq: 1 },
      connections: { ipv4: { tcp: 7, udp: 3 }, ipv6: { tcp: 1, udp: 0 } },
      processes: { running: 1, sleeping: 60, blocked: 0, zombie: 0, stopped: 0, paging: 0 },
    },
    interfaces: [
      {
        name: "eth0",
        type: "ethernet",
        up: true,
        speed: "1000F",
        statistics: { rx_bytes: 3 * 2 ** 30, tx_bytes: 2048 },
        addresses: [
          { proto: "dhcp", family: "ipv4", address: "192.0.2.2", mask: 24 },
          { proto: "static", family: "ipv6", address: "fe80::1", mask: 64 },
        ],
      },
      {
        name: "ap0",
        type: "wireless",
        up: true,
        statistics: { rx_bytes: 900, tx_bytes: 100 },
        wireless: {
          mode: "access_point",
          ssid: "Home",
          country: "DE",
          channel: 6,
          frequency: 2437,
          htmode: "HT20",
          tx_power: 20,
          noise: -95,
          clients: [
            { ...client, mac: "02:00:00:00:00:01", signal: -50 },
            { ...client, mac: "02:00:00:00:00:02" },
          ],
        },
      },
      {
        name: "wwan0",
        type: "modem-manager",
        up: false,
        mobile: {
          imei: "490154203237518",
          operator_code: "00101",
          operator_name: "Test Net",
          connection_status: "registered",
          power_status: "on",
          manufacturer: "Acme",
          model: "LTE-1",
          signal: { lte: { rssi: -61, rsrp: -88, rsrq: -11, snr: 14.6 } },
        },
      },
    ],
    dns_servers: ["192.0.2.1"],
    dhcp_leases: [
      {
        expiry: 0,
        mac: "02:00:00:00:00:01",
        ip: "192.168.1.9",
        client_name: "phone",
        client_id: "*",
      },
    ],
    neighbors: [{ ip: "192.0.2.1", interface: "eth0" }],
  };
  return JSON.parse(JSON.stringify(sample));
}
