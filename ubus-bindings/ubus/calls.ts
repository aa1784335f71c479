/**
 * Typed calls to procd and netifd, under ubus's own field names. A field that is absent or of the
 * wrong type comes out undefined, or empty if it is a list or a map; unknown fields are dropped.
 */
import type { CallOptions, Ubus } from "./bus.ts";
import { flag, listOf, mapOf, number, optionalRecord, record, text, unsigned } from "./shape.ts";

const u32 = unsigned(32);
const u64 = unsigned(64);

const board = record({
  kernel: text,
  hostname: text,
  system: text,
  model: text,
  board_name: text,
  rootfs_type: text,
  release: optionalRecord({
    distribution: text,
    version: text,
    revision: text,
    target: text,
    description: text,
  }),
});
export type SystemBoard = ReturnType<typeof board>;

export async function systemBoard(ubus: Ubus, options?: CallOptions): Promise<SystemBoard> {
  return board(await ubus.call("system", "board", {}, options));
}

const kibibytes = optionalRecord({ total: u64, free: u64, used: u64, avail: u64 });
const info = record({
  /** Seconds since 1970, with the time zone's offset added. */
  localtime: u32,
  uptime: u32,
  /** Over 1, 5 and 15 minutes, times 65536. */
  load: listOf(u32),
  /** Bytes, as is `swap`. */
  memory: optionalRecord({
    total: u64,
    free: u64,
    shared: u64,
    buffered: u64,
    available: u64,
    cached: u64,
  }),
  swap: optionalRecord({ total: u64, free: u64 }),
  root: kibibytes,
  tmp: kibibytes,
});
export type SystemInfo = ReturnType<typeof info>;

export async function systemInfo(ubus: Ubus, options?: CallOptions): Promise<SystemInfo> {
  return info(await ubus.call("system", "info", {}, options));
}

const address = { address: text, mask: number };
const networkInterface = optionalRecord({
  interface: text,
  up: flag,
  pending: flag,
  available: flag,
  autostart: flag,
  dynamic: flag,
  uptime: u32,
  l3_device: text,
  device: text,
  proto: text,
  "ipv4-address": listOf(optionalRecord(address)),
  "ipv6-address": listOf(optionalRecord(address)),
  "ipv6-prefix-assignment": listOf(
    optionalRecord({ ...address, "local-address": optionalRecord(address) }),
  ),
  route: listOf(optionalRecord({ target: text, mask: number, nexthop: text, source: text })),
  "dns-server": listOf(text),
  "dns-search": listOf(text),
  errors: listOf(optionalRecord({ subsystem: text, code: text })),
});
export type NetworkInterface = NonNullable<ReturnType<typeof networkInterface>> & {
  readonly interface: string;
};

/** Entries without a name are left out. */
export async function interfaceDump(
  ubus: Ubus,
  options?: CallOptions,
): Promise<NetworkInterface[]> {
  const reply = await ubus.call("network.interface", "dump", {}, options);
  return listOf(networkInterface)(reply.interface).filter(
    (entry): entry is NetworkInterface => entry.interface !== undefined,
  );
}

const device = optionalRecord({
  type: text,
  devtype: text,
  external: flag,
  present: flag,
  up: flag,
  carrier: flag,
  multicast: flag,
  mtu: number,
  txqueuelen: u32,
  macaddr: text,
  /** Such as `1000F`. */
  speed: text,
  "link-supported": listOf(text),
  "bridge-members": listOf(text),
  "bridge-attributes": optionalRecord({ stp: flag }),
  /** Counters under their sysfs names. */
  statistics: mapOf(u64),
});
export type NetworkDevice = NonNullable<ReturnType<typeof device>>;

/** Every network device, by name. */
export async function deviceStatus(
  ubus: Ubus,
  options?: CallOptions,
): Promise<Map<string, NetworkDevice>> {
  return mapOf(device)(await ubus.call("network.device", "status", {}, options));
}

const radio = optionalRecord({
  up: flag,
  pending: flag,
  autostart: flag,
  disabled: flag,
  retry_setup_failed: flag,
  config: optionalRecord({ band: text, htmode: text, country: text, txpower: number }),
  interfaces: listOf(
    optionalRecord({
      section: text,
      ifname: text,
      config: optionalRecord({ mode: text, ssid: text, mesh_id: text, network: listOf(text) }),
    }),
  ),
});
export type Radio = NonNullable<ReturnType<typeof radio>>;

/** Every radio, by name. The Wi-Fi keys that netifd sends along are dropped. */
export async function wirelessStatus(
  ubus: Ubus,
  options?: CallOptions,
): Promise<Map<string, Radio>> {
  return mapOf(radio)(await ubus.call("network.wireless", "status", {}, options));
}

const service = optionalRecord({
  instances: mapOf(optionalRecord({ running: flag, pid: number, exit_code: number })),
});
export type Service = NonNullable<ReturnType<typeof service>>;

/** Every service that procd knows, by name. */
export async function serviceList(
  ubus: Ubus,
  options?: CallOptions,
): Promise<Map<string, Service>> {
  return mapOf(service)(await ubus.call("service", "list", {}, options));
}

/** Has procd run the package's reload triggers. They run a second later, and report nothing. */
export async function announceConfigChange(
  ubus: Ubus,
  packageName: string,
  options?: CallOptions,
): Promise<void> {
  const event = { type: "config.change", data: { package: packageName } };
  await ubus.call("service", "event", event, options);
}
