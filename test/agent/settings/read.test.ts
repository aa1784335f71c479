import fc from "fast-check";
import { expect, test } from "vitest";
import { OPTIONS } from "../../../agent/settings/options.generated.js";
import { readSettings, SETTINGS_PATHS, trustOf } from "../../../agent/settings/read.ts";
import { decodeText } from "../../../ubus-bindings/text.ts";

const [OPENWISP, MONITORING, BELAY] = SETTINGS_PATHS;
const read = (files: Record<string, string>) => readSettings((path) => files[path]);
const section = (...lines: string[]) => `config controller 'http'\n${lines.join("\n")}\n`;
const controller = (...lines: string[]) => read({ [OPENWISP]: section(...lines) });
const JOINED = section("option url 'https://wisp.example'", "option key abc");

test("missing files give the defaults of the old agents", () => {
  const respawn = { respawn_threshold: 3600, respawn_timeout: 5, respawn_retry: 5 };
  expect(read({})).toEqual({
    damaged: false,
    problems: [],
    settings: {
      controller: {
        interval: 120,
        registration_interval: 30,
        management_interval: 10,
        verify_ssl: true,
        connect_timeout: 15,
        max_time: 30,
        consistent_key: true,
        hardware_id_key: true,
        mac_interface: "eth0",
        default_hostname: "LEDE",
        tags: [],
        merge_config: true,
        unmanaged: [],
        test_config: true,
        test_retries: 10,
        post_reload_delay: 5,
        bootup_delay: 10,
        checksum_max_retries: 5,
        checksum_retry_delay: 6,
        pre_reload_hook: "/etc/openwisp/pre-reload-hook",
        post_reload_hook: "/etc/openwisp/post-reload-hook",
        post_registration_hook: "/etc/openwisp/post-registration-hook",
        ...respawn,
      },
      monitoring: {
        monitored_interfaces: ["*"],
        interval: 300,
        required_memory: 0.05,
        max_retries: 5,
        bootup_delay: 10,
        verbose_mode: false,
        ...respawn,
      },
      belay: {
        confirm_timeout: 120,
        retry_after: 600,
        discover: false,
        discover_host: [],
        history: 5,
        source: "openwisp",
        trusted_key: [],
      },
    },
  });
});

test.each([
  ["option interval 1", { interval: 1, registration_interval: 0.25, management_interval: 1 / 12 }],
  ["option interval ' 0.5 '", { interval: 0.5 }],
  ["option registration_interval 7", { registration_interval: 7 }],
  ["option bootup_delay 0\noption post_reload_delay 0", { bootup_delay: 0, post_reload_delay: 0 }],
  ["option url 'HTTPS://wisp.example/admin/'", { url: "https://wisp.example" }],
  [`option uuid ${"AB".repeat(16)}`, { uuid: "ab".repeat(16) }],
  [
    "option uuid 0A1B2C3D-0000-4000-8000-00000000000F",
    { uuid: "0a1b2c3d-0000-4000-8000-00000000000f" },
  ],
  ["option key ''\noption cacert ' '", { key: undefined, cacert: undefined }],
  [
    "option unmanaged 'system.@led, network.lan  a.b'",
    { unmanaged: ["system.@led", "network.lan", "a.b"] },
  ],
  ["list tags 'a b'\nlist tags c", { tags: ["a", "b", "c"] }],
  ["option constructor 1\noption __proto__ 2\noption future 3", { interval: 120 }],
])("%j is understood", (lines, expected) => {
  const { settings, problems } = controller(lines);
  expect(settings.controller).toMatchObject(expected);
  expect(problems).toEqual([]);
});

test.each([
  [true, ["1", "on", "yes", "true", "enabled", "True"]],
  [false, ["0", "off", "no", "false", "disabled", "OFF"]],
])("every spelling of %s is understood", (verify, spellings) => {
  for (const spelling of spellings) {
    const { settings, problems } = controller(`option verify_ssl ${spelling}`, "option cacert /ca");
    expect(trustOf(settings.controller)).toEqual({ verify, cacert: "/ca" });
    expect(problems).toEqual([]);
  }
});

test.each([
  ["45", 45],
  ["45s", 45],
  ["1.5m", 90],
  ["2h", 7200],
  ["1d", 86_400],
])("a monitoring interval of %s is %d seconds", (typed, seconds) => {
  const text = `config monitoring monitoring\noption interval ${typed}\n`;
  expect(read({ [MONITORING]: text }).settings.monitoring.interval).toBe(seconds);
});

test("test_retries sets confirm_timeout only when it is given and confirm_timeout is not", () => {
  const files = { [OPENWISP]: section("option test_retries 3") };
  const own = "config belay main\noption confirm_timeout 1\noption retry_after 1\n";
  expect(read(files).settings.belay.confirm_timeout).toBe(36);
  expect(read({ ...files, [BELAY]: own }).settings.belay).toMatchObject({
    confirm_timeout: 1,
    retry_after: 1,
  });
  expect(controller("option test_retries x").settings.belay.confirm_timeout).toBe(120);
});

test.each([
  ["interval", "0", "0.1 seconds to 24 days"],
  ["interval", "1,5", "0.1 seconds to 24 days"],
  ["interval", "0x10", "0.1 seconds to 24 days"],
  ["bootup_delay", "-1", "0 seconds to 24 days"],
  ["bootup_delay", "25d", "0 seconds to 24 days"],
  ["test_retries", "2m", "a whole number from 1 to 10000"],
  ["verify_ssl", "nope", "0 or 1"],
  ["cacert", "ca.pem", "an absolute path"],
])("a %s of %j gives the default and says what is allowed", (name, value, allowed) => {
  const message = `${OPENWISP}: option ${name} is "${value}", so it is ignored; it must be ${allowed}.`;
  expect(controller(`option ${name} '${value}'`)).toEqual({
    settings: read({}).settings,
    problems: [{ code: "bad-settings", message }],
    damaged: false,
  });
});

test.each([
  ["url", "me:hunter2@wisp.example"],
  ["uuid", "1234"],
  ["key", "hunter2/x"],
] as const)("a bad %s marks the settings as damaged, and no secret is shown", (name, value) => {
  const { settings, problems, damaged } = controller(`option ${name} '${value}'`);
  expect([damaged, settings.controller[name]]).toEqual([true, undefined]);
  expect(problems[0]?.message).toContain(`${OPENWISP}: option ${name}`);
  expect(problems[0]?.message).not.toContain("hunter2");
});

const utf16 = (text: string) => Buffer.from(text, "utf16le");

test.each([
  ["an open quote", section("option interval 5", "option key 'it's'"), /line 3: /],
  ["a BOM", `\ufeff${JOINED}`, /line 1: .*byte.order mark/],
  ["UTF-16", decodeText(utf16(`\ufeff${JOINED}`)), /UTF-16/],
  ["UTF-16 that libuci takes for an empty file", decodeText(utf16(JOINED).swap16()), /UTF-16/],
  ["CR line ends after a comment", `# x\n${JOINED}`.replaceAll("\n", "\r"), /LF/],
  ["zeroes left by a power cut", "\0".repeat(80), /NUL/],
])("a file with %s is damaged, and the message says where or why", (_, text, cause) => {
  const { problems, damaged } = read({ [OPENWISP]: text });
  expect(damaged).toBe(true);
  expect(problems).toEqual([{ code: "damaged-config", message: expect.stringMatching(cause) }]);
  expect(problems[0]?.message).toContain(OPENWISP);
});

test("CRLF line ends read like LF", () => {
  expect(read({ [OPENWISP]: JOINED.replaceAll("\n", "\r\n") })).toEqual(
    read({ [OPENWISP]: JOINED }),
  );
});

test("a section that lacks its name is pointed out", () => {
  const { problems } = read({ [BELAY]: "config belay\noption history 9\n" });
  expect(problems[0]?.message).toContain("config belay 'main'");
});

test("every default obeys its own rule", () => {
  for (const [rule, fallback] of Object.values(OPTIONS).flatMap(Object.values)) {
    if (fallback !== undefined) expect(rule.valid(fallback)).toBe(true);
  }
});

test("no value makes reading throw, or puts a line break in a message", () => {
  const name = fc.constantFrom(...Object.keys(OPTIONS.controller));
  fc.assert(
    fc.property(name, fc.string({ unit: "binary-ascii" }), (option, value) => {
      const { problems } = controller(`option ${option} '${value}'`);
      expect(problems.filter(({ message }) => /[\r\n]/.test(message))).toEqual([]);
    }),
    { seed: 1, numRuns: 1000 },
  );
});
