/** What the controller knows of one router. */
export interface Device {
  /** 32 hex digits. */
  readonly uuid: string;
  key: string;
  name: string;
  readonly mac: string;
  readonly hardwareId: string | undefined;
  tags: string[];
  model: string;
  os: string;
  system: string;
  managementIp: string | undefined;
  /** `modified`, `deactivating`, `deactivated`, or the word last reported. */
  status: string;
}

const MAX_LENGTHS = {
  secret: 32,
  name: 64,
  mac_address: 17,
  key: 64,
  hardware_id: 32,
  model: 64,
  os: 128,
  system: 128,
};

/** The name of a field that the server's database could not hold. */
export function overlongField(fields: ReadonlyMap<string, string>): string | undefined {
  return Object.entries(MAX_LENGTHS).find(
    ([name, limit]) => [...(fields.get(name) ?? "")].length > limit,
  )?.[0];
}

/** Takes over the hardware and firmware descriptions; blank ones are ignored. */
export function updateInfo(device: Device, fields: ReadonlyMap<string, string>): void {
  for (const name of ["model", "os", "system"] as const) {
    device[name] = fields.get(name) || device[name];
  }
}
