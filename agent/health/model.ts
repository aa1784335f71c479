/** The parts of NetJSON DeviceMonitoring that belay sends. An undefined field is left out. */
export interface Sample {
  readonly type: "DeviceMonitoring";
  readonly general?: General;
  readonly resources?: Resources;
  readonly interfaces?: Interface[];
  readonly dns_servers?: string[];
  readonly dns_search?: string[];
  readonly dhcp_leases?: Lease[];
  readonly neighbors?: Neighbor[];
}

export interface General {
  readonly hostname?: string;
  /** Seconds since 1970, plus the time zone's offset. */
  readonly local_time: number;
  readonly uptime?: number;
}

export interface Resources {
  /** Over 1, 5 and 15 minutes. */
  readonly load?: number[];
  readonly cpus?: number;
  readonly memory?: Memory;
  readonly swap?: Capacity;
  readonly disk?: Disk[];
  readonly cpu?: CpuTime;
  readonly connections?: Record<Address["family"], Connections>;
  readonly processes?: Processes;
  /** The writable part of the firmware's own storage. */
  readonly flash?: Capacity;
  /** Every other writable disk, added up. */
  readonly storage?: Capacity;
}

/** Hundredths of a second since boot, over all processors. */
export interface CpuTime {
  /** MHz. */
  readonly frequency?: number;
  readonly user: number;
  readonly nice: number;
  readonly system: number;
  readonly idle: number;
  readonly iowait: number;
  readonly irq: number;
  readonly softirq: number;
}

export type Connections = Record<"tcp" | "udp", number>;

export type Processes = Record<
  "running" | "sleeping" | "blocked" | "zombie" | "stopped" | "paging",
  number
>;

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
export interface Capacity {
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
  readonly link_supported?: string[];
  /** Seconds since netifd brought up the oldest interface on this device. */
  readonly uptime?: number;
  readonly stp?: boolean;
  readonly bridge_members?: string[];
  /** Counters under their sysfs names. An access point's have rx and tx swapped. */
  readonly statistics?: Record<string, number>;
  readonly addresses?: Address[];
  readonly wireless?: Wireless;
  readonly mobile?: Mobile;
}

export interface Address {
  readonly proto: string;
  readonly family: "ipv4" | "ipv6";
  readonly address: string;
  readonly mask: number;
  readonly gateway?: string;
}

export interface Wireless {
  /** `access_point`, `station`, `802.11s`, `adhoc`, or the driver's word for another. */
  readonly mode: string;
  readonly ssid: string;
  readonly country: string;
  readonly channel: number;
  /** MHz. */
  readonly frequency: number;
  /** dBm, as are `noise` and `signal`. */
  readonly tx_power: number;
  readonly noise: number;
  readonly signal?: number;
  readonly htmode?: string;
  readonly quality?: number;
  readonly quality_max?: number;
  /** kbit/s. */
  readonly bitrate?: number;
  readonly clients?: WirelessClient[];
}

/** A client of an access point, or a peer in any other mode. */
export interface WirelessClient {
  readonly mac: string;
  readonly auth: boolean;
  readonly authorized: boolean;
  readonly ht: boolean;
  readonly vht: boolean;
  readonly wmm: boolean;
  readonly mfp: boolean;
  readonly he?: boolean;
  readonly assoc?: boolean;
  readonly preauth?: boolean;
  /** The server loses the metrics when a client of an access point lacks `wds` or `wps`. */
  readonly wds?: boolean;
  readonly wps?: boolean;
  readonly aid?: number;
  readonly signal?: number;
  readonly signal_avg?: number;
  readonly noise?: number;
  readonly bitrate?: number;
  readonly throughput?: number;
  readonly quality?: number;
  readonly quality_max?: number;
  readonly signature?: string;
  /** Exactly five. */
  readonly rrm?: number[];
  /** As the access point sees them. The rate is in hostapd's own unit. */
  readonly bytes?: Directions;
  readonly packets?: Directions;
  readonly airtime?: Directions;
  readonly rate?: Directions;
  readonly mesh_llid?: number;
  readonly mesh_plid?: number;
  readonly mesh_plink?: string;
  readonly mesh_local_ps?: string;
  readonly mesh_peer_ps?: string;
  readonly mesh_non_peer_ps?: string;
}

export interface Directions {
  readonly rx: number;
  readonly tx: number;
}

export interface Mobile {
  readonly imei: string;
  readonly operator_code: string;
  readonly operator_name: string;
  readonly connection_status: string;
  readonly power_status: string;
  readonly manufacturer: string;
  readonly model: string;
  /** By technology (`lte`, `5g`, `umts`…), then by measure (`rssi`, `snr`…), in dBm or dB. */
  readonly signal?: Record<string, Record<string, number>>;
}

/** The server refuses the whole sample over any further field here. */
export interface Lease {
  /** Seconds since 1970; 0 for never. */
  readonly expiry: number;
  readonly mac: string;
  readonly ip: string;
  /** `*` when the client gave none, as is `client_id`. */
  readonly client_name: string;
  readonly client_id: string;
}

/** The server refuses the whole sample over any further field here. */
export interface Neighbor {
  readonly ip: string;
  readonly interface: string;
  readonly mac?: string;
  /** In the words of `ip neigh`: `REACHABLE`, `STALE`… */
  readonly state?: string;
}
