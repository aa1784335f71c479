/** The made-up device that the sandbox router plays. */
export const HARDWARE = {
  model: "Belay Sandbox Router",
  system: "Sandbox SoC rev 1",
  kernel: "6.6.73",
  release: {
    distribution: "OpenWrt",
    version: "24.10.0",
    target: "ramips/mt7621",
    description: "OpenWrt 24.10.0 sandbox",
  },
  /** Bytes. */
  memory: { total: 128 << 20, free: 72 << 20, available: 80 << 20, cached: 16 << 20 },
  /** Ethernet ports and their MAC addresses. */
  ports: new Map([
    ["eth0", "02:be:1a:00:00:01"],
    ["eth1", "02:be:1a:00:00:02"],
  ]) as ReadonlyMap<string, string>,
} as const;

/**
 * The network behind the router's one cable. These are documentation addresses, which appear
 * only in replies and settings: all real traffic goes through the link, on loopback.
 */
export const UPLINK = {
  port: "eth1",
  subnet: "192.0.2.",
  gateway: "192.0.2.1",
  lease: "192.0.2.2",
} as const;
