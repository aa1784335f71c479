/** The parts of NetJSON DeviceMonitoring that belay sends. An undefined field is left out. */
export interface Sample {
  readonly type: "DeviceMonitoring";
  readonly general?: General;
  readonly resources?: Resources;
  readonly interfaces?: Interface[];
  readonly dns_servers?: string[];
  readonly dns_search?: string[];
}

export interface General {
  readonly hostname?: string;
  /** Seconds since 1970, plus the time zone's offset. */
  readonly local_time: number;
  readonly uptime?: number;
}

export interface Resources {
  readonly load?: [number, number, number];
  readonly cpus?: number;
  readonly memory?: Memory;
  readonly swap?: Swap;
  readonly disk?: Disk[];
}

/** Bytes. */
export interface Memory {
  readonly total: number;
  readonly free: number;
  readonly buffered: number;
  readonly shared: number;
  readonly cached?: number;
  readonly available?: number;
}

/** Bytes. */
export interface Swap {
  readonly total: number;
  readonly free: number;
}

/** The server refuses the whole sample over any further field here. */
export interface Disk {
  readonly mount_point: string;
  readonly filesystem: string;
  readonly size_bytes: number;
  readonly used_bytes: number;
  readonly available_bytes: number;
  readonly used_percent: number;
}

/** A network device, in OpenWrt's words. */
export interface Interface {
  readonly name: string;
  readonly type?: string;
  readonly mac?: string;
  readonly up?: boolean;
  readonly mtu?: number;
  readonly txqueuelen?: number;
  readonly multicast?: boolean;
  /** Megabits per second, then F or H for the duplex: `1000F`. */
  readonly speed?: string;
  readonly bridge_members?: string[];
  /** Counters under their sysfs names. */
  readonly statistics?: Record<string, number>;
  readonly addresses?: Address[];
}

export interface Address {
  readonly proto: string;
  readonly family: "ipv4" | "ipv6";
  readonly address: string;
  readonly mask: number;
  readonly gateway?: string;
}
