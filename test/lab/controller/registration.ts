import { type Device, overlongField, updateInfo } from "./device.ts";
import type { Dialect } from "./dialects.ts";
import { controllerReply, linesReply, missingField, type Reply, wrongField } from "./messages.ts";

/** The organization's settings; a test may change them at any time. */
export interface RegistrationPolicy {
  secret: string;
  enabled: boolean;
  /** When false, only devices whose key is already known may register. */
  selfCreation: boolean;
  deviceLimit: number;
}

export interface Registry {
  readonly dialect: Dialect;
  readonly registration: RegistrationPolicy;
  readonly devices: Device[];
  /** 32 hex digits, different each time. */
  newId(): string;
}

type Fields = ReadonlyMap<string, string>;

const MAC = /^[0-9a-f]{2}([:-][0-9a-f]{2}){5}$/i;
const HOSTNAME = /^[a-z0-9]([a-z0-9-]*[a-z0-9])?(\.[a-z0-9]([a-z0-9-]*[a-z0-9])?)*$/i;
const UNIQUE = [
  ["name", "name"],
  ["mac_address", "mac"],
  ["hardware_id", "hardwareId"],
] as const;

/** Answers a registration, and adds the device to the registry if it is new and welcome. */
export function register(registry: Registry, fields: Fields): Reply {
  const refusal = refuseRequest(registry, fields);
  if (refusal) return refusal;

  const key = fields.get("key");
  const known = registry.devices.find((device) => device.key === key);
  if (known?.status === "deactivated") return controllerReply(403, "error: device deactivated\n");
  const unwelcome = known ? undefined : refuseNewcomer(registry, fields);
  if (unwelcome) return unwelcome;

  const device = known ?? addDevice(registry, fields);
  const name = fields.get("name") ?? "";
  if (name !== device.mac) device.name = name;
  device.tags = fields.get("tags")?.split(" ").filter(Boolean) ?? device.tags;
  updateInfo(device, fields);
  return linesReply(201, {
    "registration-result": "success",
    uuid: device.uuid,
    key: device.key,
    ...(registry.dialect.describesDevice && { hostname: device.name, "is-new": known ? "0" : "1" }),
  });
}

function refuseRequest({ dialect, registration }: Registry, fields: Fields): Reply | undefined {
  const missing = ["secret", "name", "mac_address", "backend"].find((name) => !fields.get(name));
  if (missing) return missingField(missing);
  if (fields.get("secret") !== registration.secret) {
    return controllerReply(403, "error: unrecognized secret\n");
  }
  if (fields.get("backend") !== "netjsonconfig.OpenWrt") return wrongField("backend");
  if (!registration.enabled) return controllerReply(403, "error: registration disabled\n");
  const malformed = overlongField(fields) ?? malformedField(dialect, fields);
  return malformed ? invalid(malformed, "This value is not valid.") : undefined;
}

function malformedField(dialect: Dialect, fields: Fields): string | undefined {
  const name = fields.get("name") ?? "";
  if (!HOSTNAME.test(name) && !MAC.test(name)) return "name";
  if (!MAC.test(fields.get("mac_address") ?? "")) return "mac_address";
  const key = dialect.identifiesByKey ? /^[0-9a-f]{32}$/ : /^[^\s./]*$/;
  return key.test(fields.get("key") ?? "") ? undefined : "key";
}

function refuseNewcomer({ devices, registration }: Registry, fields: Fields): Reply | undefined {
  if (!registration.selfCreation) {
    return controllerReply(404, "Device not found in the system, please create it first.\n");
  }
  if (devices.length >= registration.deviceLimit) {
    return invalid("__all__", "The organization has reached its device limit.");
  }
  for (const [field, property] of UNIQUE) {
    const value = fields.get(field);
    if (value && devices.some((device) => device[property] === value)) {
      return invalid(field, "Another device of this organization has this value.");
    }
  }
  return undefined;
}

function addDevice(registry: Registry, fields: Fields): Device {
  const device: Device = {
    uuid: registry.newId(),
    key: fields.get("key") || registry.newId(),
    name: fields.get("name") ?? "",
    mac: fields.get("mac_address") ?? "",
    hardwareId: fields.get("hardware_id"),
    tags: [],
    model: "",
    os: "",
    system: "",
    managementIp: registry.dialect.keepsManagementIp ? fields.get("management_ip") : undefined,
    status: "modified",
  };
  registry.devices.push(device);
  return device;
}

function invalid(field: string, reason: string): Reply {
  return controllerReply(400, JSON.stringify({ [field]: [reason] }, null, 4));
}
