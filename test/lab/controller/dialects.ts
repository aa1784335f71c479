/** How the servers that speak this protocol differ. */
export interface Dialect {
  /** The words that report-status accepts. */
  readonly statuses: readonly string[];
  readonly hasUpdateInfo: boolean;
  readonly hasMonitoring: boolean;
  readonly keepsManagementIp: boolean;
  /** Registration answers with `hostname` and `is-new` too. */
  readonly describesDevice: boolean;
  /** The key alone finds the device, so registration needs one and an unknown one gets 403. */
  readonly identifiesByKey: boolean;
  /** report-status answers with `current-status` too. */
  readonly echoesStatus: boolean;
}

export const DIALECTS = {
  openwisp: {
    statuses: ["applied", "error", "modified", "deactivating", "deactivated"],
    hasUpdateInfo: true,
    hasMonitoring: true,
    keepsManagementIp: true,
    describesDevice: true,
    identifiesByKey: false,
    echoesStatus: true,
  },
  /** As before its release 0.9. */
  "django-netjsonconfig": {
    statuses: ["running", "error", "modified"],
    hasUpdateInfo: false,
    hasMonitoring: false,
    keepsManagementIp: false,
    describesDevice: false,
    identifiesByKey: false,
    echoesStatus: true,
  },
  opensoho: {
    statuses: ["applied", "error"],
    hasUpdateInfo: true,
    hasMonitoring: true,
    keepsManagementIp: false,
    describesDevice: true,
    identifiesByKey: true,
    echoesStatus: false,
  },
} as const satisfies Record<string, Dialect>;

export type DialectName = keyof typeof DIALECTS;
