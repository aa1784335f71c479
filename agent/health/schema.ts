/**
 * What a sample must be for OpenWISP 1.2 and 1.3 to store it and chart it: their own rules, and
 * those that they only meet after answering 200. The build compiles this file into
 * schema.generated.js, so the agent never imports it.
 */

type Schema = Readonly<Record<string, unknown>>;
type Fields = Readonly<Record<string, Schema>>;

const text = { type: "string" };
const flag = { type: "boolean" };
const number = { type: "number" };
const integer = { type: "integer" };
/** The server's database holds signed 64 bits. */
const count = { ...integer, minimum: 0, exclusiveMaximum: 2 ** 63 };
const divisor = { ...count, minimum: 1 };
/** A date past the year 9999 breaks the device's page. */
const epoch = { ...integer, minimum: 0, maximum: 250e9 };
const ip = { ...text, format: "ip" };
/** The server looks up the maker of each. */
const mac = matching("^[\\da-fA-F]{2}(?::[\\da-fA-F]{2}){5}$");
/** Text that goes into a database column. */
const label = matching("^[^\\0\\p{Surrogate}]*$");

function matching(pattern: string): Schema {
  return { ...text, pattern };
}

/** Gives each of the names, which spaces separate, the same schema. */
function each(names: string, schema: Schema): Fields {
  return Object.fromEntries(names.split(" ").map((name) => [name, schema]));
}

function object(required: Fields, optional: Fields = {}): Schema {
  const properties = { ...required, ...optional };
  return { type: "object", required: Object.keys(required), properties };
}

/** Unlike `false`, this blames the extra field and not the object that holds it. */
function closed(required: Fields, optional?: Fields): Schema {
  return { ...object(required, optional), additionalProperties: { not: {} } };
}

/** Any fields, all of one kind. This compiles to much less code than naming them. */
function table(values: Schema, required: readonly string[] = []): Schema {
  return { type: "object", required, additionalProperties: values };
}

function list(items: Schema, length?: number): Schema {
  return { type: "array", items, ...(length && { minItems: length, maxItems: length }) };
}

function having(names: string): Schema {
  return { type: "object", required: names.split(" ") };
}

const disk = closed({
  ...each("mount_point filesystem", text),
  ...each("size_bytes used_bytes available_bytes used_percent", integer),
});

const resources = object(
  {},
  {
    load: list(number, 3),
    cpus: divisor,
    memory: {
      ...table(count, ["total", "free", "buffered", "shared"]),
      properties: { total: divisor },
    },
    // No disks at all would be charted as a full one.
    disk: { ...list(disk), minItems: 1 },
    connections: table(table(integer)),
  },
);

const client = object(
  { mac, ...each("auth authorized ht vht wmm mfp", flag) },
  {
    ...each("he assoc wds wps preauth", flag),
    ...each("aid signal noise bitrate quality quality_max", integer),
    ...each("signature vendor", text),
    rrm: list(integer, 5),
  },
);

const wireless = {
  ...object(
    {
      ssid: label,
      ...each("mode country", text),
      ...each("channel frequency noise tx_power", integer),
    },
    { signal: integer, bitrate: number, htmode: text, clients: list(client) },
  ),
  if: { properties: { mode: { not: { const: "access_point" } } } },
  else: { properties: { clients: list(having("wds wps")) } },
};

/** 1.3 is content with any one value of `lte` or `5g`; 1.2 is not. */
const signal = {
  ...object(
    {},
    {
      gsm: having("rssi"),
      cdma1x: having("rssi ecio"),
      evdo: having("rssi ecio io sinr"),
      umts: having("ecio"),
      lte: having("rssi rsrp rsrq snr"),
      "5g": having("rsrp rsrq snr"),
    },
  ),
  allOf: [table(table(number))],
};

const mobile = object(
  {
    imei: matching("^\\d{15,17}$"),
    operator_code: matching("^\\d{4,6}$"),
    ...each("operator_name connection_status power_status manufacturer model", text),
  },
  { signal },
);

const device = object(
  { name: label },
  {
    ...each("type mac speed", text),
    ...each("up multicast stp", flag),
    ...each("mtu txqueuelen uptime", integer),
    bridge_members: list(text),
    // A missing byte counter would be taken for zero.
    statistics: table(count, ["rx_bytes", "tx_bytes"]),
    addresses: list(object({ ...each("proto family", text), address: ip, mask: integer })),
    wireless,
    mobile,
  },
);

export const SAMPLE_SCHEMA = object(
  { type: { const: "DeviceMonitoring" } },
  {
    general: object({}, each("local_time uptime", epoch)),
    resources: {
      ...resources,
      patternProperties: { "^(?:swap|cpu|processes|flash|storage)$": table(integer) },
    },
    interfaces: list(device),
    dhcp_leases: list(closed({ expiry: epoch, ip, mac, ...each("client_name client_id", text) })),
    neighbors: list(closed({ ip, interface: text }, { mac, state: text })),
  },
);
