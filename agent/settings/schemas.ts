/**
 * Every setting, as JSON Schema. The types, the validators and docs/settings.md all come from here.
 * The agent imports only types from this file, which keeps the descriptions out of the bundle.
 *
 * `title` says what is allowed, `writeOnly` marks a secret, the format `seconds` lets a number
 * carry a unit, and `$comment` describes a default that read.ts derives from other options.
 */

/** 24 days: the most that still fits a 32-bit timer of milliseconds. */
const LONGEST = 2_073_600;

const flag = { type: "boolean", title: "0 or 1" } as const;
const text = { type: "string", pattern: "^[^\\x00-\\x1f]+$", title: "one line of text" } as const;
const path = { type: "string", pattern: "^/[^\\x00-\\x1f]*$", title: "an absolute path" } as const;
const uuid = {
  type: "string",
  pattern: "^[0-9a-fA-F]{8}(-?[0-9a-fA-F]{4}){3}-?[0-9a-fA-F]{12}$",
  title: "32 hex digits, with or without a UUID's dashes",
} as const;
const words = { type: "array", items: { type: "string" }, title: "a list of words" } as const;
const delay = {
  type: "number",
  format: "seconds",
  minimum: 0,
  maximum: LONGEST,
  title: "0 seconds to 24 days",
} as const;
const period = { ...delay, minimum: 0.1, title: "0.1 seconds to 24 days" } as const;
const count = {
  type: "integer",
  minimum: 0,
  maximum: 10_000,
  title: "a whole number from 0 to 10000",
} as const;
const tries = { ...count, minimum: 1, title: "a whole number from 1 to 10000" } as const;

const NO_SERVICE = "Accepted for compatibility: health reports have no service of their own.";
const respawn = {
  respawn_threshold: {
    ...delay,
    default: 3600,
    description: "For procd: a run shorter than this counts as a crash.",
  },
  respawn_timeout: { ...delay, default: 5, description: "For procd: the pause before a restart." },
  respawn_retry: {
    type: "integer",
    title: "a whole number",
    default: 5,
    description: "Accepted for compatibility: procd never gives up on belay.",
  },
} as const;

export const controllerSchema = {
  type: "object",
  description: "The controller, this router's identity, and how a configuration is applied.",
  additionalProperties: false,
  required: ["registration_interval", "management_interval"],
  properties: {
    url: {
      type: "string",
      title: "an http or https URL",
      description: "The controller. Nothing is fetched or reported without it.",
    },
    uuid: { ...uuid, description: "This device on the controller. Written at registration." },
    key: {
      type: "string",
      pattern: "^[^\\s./\\x00-\\x1f]{1,64}$",
      writeOnly: true,
      title: "up to 64 characters without spaces, dots or slashes",
      description: "This device's secret. Written at registration.",
    },
    shared_secret: {
      ...text,
      writeOnly: true,
      description: "The organization's secret. Used to register while `uuid` or `key` is unset.",
    },
    interval: { ...period, default: 120, description: "The pause between polls." },
    registration_interval: {
      ...period,
      $comment: "`interval` / 4",
      description: "The pause between tries to register.",
    },
    management_interface: {
      ...text,
      description: "The interface, by UCI or kernel name, whose address the controller is given.",
    },
    management_interval: {
      ...delay,
      $comment: "`interval` / 12",
      description: "The pause between looks for that address.",
    },
    verify_ssl: { ...flag, default: true, description: "Check the controller's certificate." },
    cacert: { ...path, description: "A file of CA certificates to trust." },
    capath: { ...path, description: "A folder of CA certificates to trust." },
    connect_timeout: { ...period, default: 15, description: "The time allowed for connecting." },
    max_time: { ...period, default: 30, description: "The time allowed for a whole request." },
    consistent_key: {
      ...flag,
      default: true,
      description: "Derive the key from the hardware, so that a reset router is the same device.",
    },
    hardware_id_key: {
      ...flag,
      default: true,
      description: "Derive that key from the hardware id, where there is one, and not the MAC.",
    },
    hardware_id_script: { ...path, description: "A program that prints the hardware id." },
    mac_interface: {
      ...text,
      default: "eth0",
      description: "The network device whose MAC identifies the router.",
    },
    default_hostname: {
      ...text,
      default: "LEDE",
      description: "A router with this hostname registers under its MAC. `*` means any hostname.",
    },
    tags: { ...words, default: [], description: "Sent at registration, to attach templates." },
    merge_config: {
      ...flag,
      default: true,
      description: "Merge the controller's UCI packages into the local ones. 0 replaces them.",
    },
    unmanaged: {
      ...words,
      default: [],
      description: "Sections to leave alone, as `package.name` or `package.@type`.",
    },
    test_config: {
      ...flag,
      default: true,
      description: "Undo a change unless the controller can be reached through it.",
    },
    test_retries: {
      ...tries,
      default: 10,
      description: "When set, and belay's `confirm_timeout` is not, allows 12 seconds per try.",
    },
    test_script: {
      ...text,
      description: "A program that tests a change in place of the probe. Exit code 0 passes.",
    },
    post_reload_delay: {
      ...delay,
      default: 5,
      description: "How long contact must hold after a reload.",
    },
    bootup_delay: {
      ...delay,
      default: 10,
      description: "The longest random wait before the first contact.",
    },
    checksum_max_retries: {
      ...count,
      default: 5,
      description: "After this many 404s in a row belay polls slowly; it never exits.",
    },
    checksum_retry_delay: {
      ...delay,
      default: 6,
      description: "Extra pause after each of those 404s.",
    },
    pre_reload_hook: {
      ...path,
      default: "/etc/openwisp/pre-reload-hook",
      description: "Run before services reload, if executable.",
    },
    post_reload_hook: {
      ...path,
      default: "/etc/openwisp/post-reload-hook",
      description: "Run after services reload, if executable.",
    },
    post_registration_hook: {
      ...path,
      default: "/etc/openwisp/post-registration-hook",
      description: "Run after registering, if executable.",
    },
    ...respawn,
  },
} as const;

export const monitoringSchema = {
  type: "object",
  description: "Health reports. They use the controller's URL, identity and trust settings.",
  additionalProperties: false,
  properties: {
    monitored_interfaces: {
      ...words,
      default: ["*"],
      description: "The network devices whose traffic counters are sent. `*` means all.",
    },
    interval: { ...period, default: 300, description: "The time from one sample to the next." },
    required_memory: {
      type: "number",
      minimum: 0,
      maximum: 1,
      title: "a share from 0 to 1",
      default: 0.05,
      description: "While less of the RAM is available, the queue of samples does not grow.",
    },
    max_retries: {
      ...count,
      default: 5,
      description: "No effect: a sample is tried for as long as it is queued.",
    },
    bootup_delay: {
      ...delay,
      default: 10,
      description: "The longest random wait before the first sample.",
    },
    verbose_mode: { ...flag, default: false, description: "Log every sample that is delivered." },
    respawn_threshold: { ...respawn.respawn_threshold, description: NO_SERVICE },
    respawn_timeout: { ...respawn.respawn_timeout, description: NO_SERVICE },
    respawn_retry: { ...respawn.respawn_retry, description: NO_SERVICE },
  },
} as const;

export const belaySchema = {
  type: "object",
  description: "What only belay has.",
  additionalProperties: false,
  properties: {
    confirm_timeout: {
      ...period,
      default: 120,
      description: "The time from the end of the reload to the rollback of an unconfirmed change.",
    },
    retry_after: {
      ...delay,
      default: 600,
      description: "The pause before a change is tried again when its failure was inconclusive.",
    },
    history: { ...count, default: 5, description: "Confirmed generations kept." },
    source: {
      type: "string",
      pattern: "^(openwisp|static)$",
      title: "openwisp or static",
      default: "openwisp",
      description:
        "Where configuration comes from: a controller, or a [signed document](static-source.md).",
    },
    static_url: {
      type: "string",
      pattern: "^https?://([^\\x00- {}#]|\\{(mac|hostname)\\})+$",
      writeOnly: true,
      title: "an http or https URL, which may hold {mac} and {hostname}",
      description: "The signed document.",
    },
    trusted_key: {
      type: "array",
      items: path,
      title: "a list of absolute paths",
      default: [],
      description: "The usign public keys that may sign it.",
    },
    discover: {
      ...flag,
      default: false,
      description:
        "With a `shared_secret` but no `url`, [find a controller](discovery.md) and join it.",
    },
    discover_host: {
      ...words,
      default: [],
      description: "The only host names that it may join so. Needed without a private `cacert`.",
    },
  },
} as const;

/** Each of any number of sections. They are read apart from the rest, and only where one exists. */
export const topologySchema = {
  type: "object",
  description: "One network whose [topology](topology.md) is sent to the controller.",
  additionalProperties: false,
  required: ["id", "key", "type"],
  properties: {
    id: { ...uuid, description: "The topology on the controller." },
    key: { ...text, writeOnly: true, description: "That topology's key." },
    type: {
      type: "string",
      title: "olsr, batman-adv, openvpn, wireguard, zerotier, netjson, command or file",
      description: "What to read.",
    },
    interval: { ...period, default: 300, description: "The pause between readings." },
    command: {
      type: "string",
      title: "a shell command",
      description: "Read this command's output. It runs as root.",
    },
    file: { ...path, description: "Read this file." },
    url: {
      type: "string",
      pattern: "^https?://[^\\x00- ]+$",
      title: "an http or https URL",
      description: "Read this URL.",
    },
  },
} as const;

export const dynapointSchema = {
  type: "object",
  description: "DynaPoint's file, for [offline Wi-Fi](offline-wifi.md).",
  additionalProperties: false,
  required: ["hosts"],
  properties: {
    hosts: {
      type: "array",
      items: { type: "string", pattern: "^https?://[^/]" },
      writeOnly: true,
      title: "a list of http or https URLs",
      description: "Asked in order, until one answers.",
    },
    interval: { ...period, default: 60, description: "The pause between rounds." },
    timeout: { ...period, default: 5, description: "The time that each host has to answer." },
    offline_threshold: {
      ...tries,
      default: 3,
      description: "So many failed rounds in a row mean offline.",
    },
    add_hostname_to_ssid: {
      ...flag,
      default: false,
      description: "Adds `_` and the hostname to each `!internet` SSID, cut to 32 bytes in all.",
    },
    use_curl: {
      ...flag,
      default: false,
      description: "Counts any HTTP status as an answer, and turns `curl_interface` on.",
    },
    curl_interface: {
      ...text,
      description: "The device or source address to probe from, as for `curl --interface`.",
    },
  },
} as const;

export const timersSchema = {
  type: "object",
  description: "Turns [mesh timers](mesh-timers.md) on.",
  additionalProperties: false,
  required: ["protocol"],
  properties: {
    protocol: {
      type: "string",
      enum: ["olsr", "oonf"],
      title: "olsr or oonf",
      description: "The routing daemon: olsrd, or OONF's olsrd2.",
    },
    interval: { ...period, default: 300, description: "The pause between rounds." },
    host: {
      type: "string",
      pattern: "^(\\d+(\\.\\d+){3}|[\\da-fA-F]*:[\\da-fA-F:]+)$",
      title: "an IP address",
      default: "127.0.0.1",
      description: "Where the daemon listens.",
    },
    port: {
      type: "integer",
      minimum: 1,
      maximum: 65_535,
      title: "a port",
      $comment: "`2008` for olsr, `2009` for oonf",
      description: "Of the poprouting plugin, or of the telnet interface.",
    },
    node: {
      ...text,
      $comment: "The graph's `router_id`, or else any address of the router",
      description: "This router's name in the graph.",
    },
    topology_url: {
      ...topologySchema.properties.url,
      writeOnly: true,
      description: "Read the graph from this URL, and not from the daemon's usual places.",
    },
    topology_file: { ...path, description: "Without `topology_url`, read it from this file." },
  },
} as const;

export const SCHEMAS = {
  controller: controllerSchema,
  monitoring: monitoringSchema,
  belay: belaySchema,
} as const;
