// The `error_reason` that an operator reads, from the whole daemon.
import { expect, test } from "vitest";
import { explainFailure } from "../../../../agent/net/failure.ts";
import { controllerReply, plainReply } from "../../../lab/controller/messages.ts";
import {
  BASE,
  faults,
  MINUTE,
  type Simulation,
  section,
  startSimulation,
} from "../../../lab/sim/simulation.ts";
import { WAN_LOCKOUT, WAN_RESTART } from "../../transaction/changes.ts";

const SECRET = "hunter2-hunter2";

const settings = (options) => ({ "etc/config/openwisp": section("controller", "http", options) });
const wan = (options) => ({ "etc/config/network": section("interface", "wan", options) });

/** Also checks what must hold of every reason. */
async function reasonFor(change, during?: (sim: Simulation) => () => void): Promise<string> {
  const sim = await startSimulation();
  const { router, controller } = sim;
  sim.offer({ ...BASE, ...change });
  if (during) {
    await sim.until("the change", () => router.phase === "unconfirmed");
    const mend = during(sim);
    await sim.until("the restore", () => router.phase === "idle");
    mend();
  }
  const { reason = "" } = await sim.nextReport(10 * MINUTE);
  expect(reason).toMatch(/^[^\p{Cc}\p{Surrogate}]{1,1024}$/u);
  expect(reason).toMatch(/\. \[[a-z-]+\]$/);
  for (const secret of [SECRET, controller.device.key, controller.registration.secret]) {
    expect(reason + router.log()).not.toContain(secret);
  }
  return reason;
}

const linkFault = (fault) => (sim: Simulation) => {
  sim.router.link.fault = fault;
  return () => {
    sim.router.link.fault = undefined;
  };
};
const answering = (fault) => (sim: Simulation) => sim.controller.intercept("checksum", fault);

test.each([
  [
    "/etc/config/wireless line 2: a value holds an apostrophe",
    { "etc/config/wireless": `config wifi-iface 'ap'\n\toption key '${SECRET}'s'\n` },
  ],
  [
    "/etc/config/wireless line 2: ",
    { "etc/config/wireless": `config wifi-iface 'ap'\n\t${SECRET} ${SECRET}\n` },
  ],
  ["/etc/config/openwisp: option key is not valid; it must be", settings({ key: `${SECRET}/ x` })],
  ['Unsafe path "/proc/x": /proc is protected.', { "proc/x": SECRET }],
  ["wan lost its address", wan({ proto: "pppoe", password: SECRET })],
  ["wan went from 192.0.2.", WAN_LOCKOUT],
  ["DNS failed for typo.example. ", settings({ url: `https://admin:${SECRET}@typo.example` })],
  ["TLS failed: the CA certificates", settings({ cacert: "/etc/ssl/missing.pem" })],
  ["The controller refused the checksum request with HTTP 403", settings({ key: SECRET })],
])("a faulty change is reported as: %s", async (start, change) => {
  expect((await reasonFor(change)).slice(0, start.length)).toBe(start);
});

test.each([
  ["DNS failed for controller.example. ", linkFault("dns")],
  ["TLS failed with controller.example. ", linkFault("tls")],
  ["TLS failed: the certificate of controller.example was not accepted", linkFault("certificate")],
  ["Cannot connect to controller.example. ", linkFault("refuse")],
  ["controller.example did not answer in time. ", linkFault("black-hole")],
  ["controller.example answered HTTP 200 without", answering(faults.portal())],
  [
    "controller.example answered the checksum request with HTTP 502: no route to https://",
    answering(({ request }) => plainReply(502, `no route to\r\n${request.url}`)),
  ],
])("a failed probe is reported as: %s", async (start, during) => {
  expect((await reasonFor(WAN_RESTART, during)).slice(0, start.length)).toBe(start);
});

const long = (letter: string, length = 240) => letter.repeat(length);
const many = (entry: (n: number) => [string, string]) =>
  Object.fromEntries(Array.from({ length: 20 }, (_, n) => entry(n)));

test.each([
  ["a package", /^\/etc\/config\/p+ line 1: /, { [`etc/config/${long("p")}`]: "config '\n" }],
  ["a path", /^Unsafe path "🙂+…": it is too long/u, { [long("🙂", 2000)]: "" }],
  ["a host", /^DNS failed for h+/, settings({ url: `https://${long("h", 2000)}.example` })],
  [
    "many packages",
    /^wan went from .* was rolled back after 120 s/,
    { ...WAN_LOCKOUT, ...many((n) => [`etc/config/${long("a")}${n}`, "config t 'a'\n"]) },
  ],
  [
    "many files",
    /^DNS failed .* was rolled back after 120 s/,
    many((n) => [`etc/${long("é", 120)}/${long("f")}/${n}`, ""]),
    linkFault("dns"),
  ],
  [
    "the server's text",
    /^The controller refused .*東… ?\. The change to network was rolled back/,
    WAN_RESTART,
    answering(() => controllerReply(403, long("東", 5000))),
  ],
])("the cause survives the length of %s", async (_name, cause, change, during) => {
  expect(await reasonFor(change, during)).toMatch(cause);
});

test.each([
  ["dns", "Could not resolve host: wisp.example", "DNS failed for wisp.example"],
  [
    "dns",
    "Could not resolve proxy: gate",
    "DNS failed for wisp.example (Could not resolve proxy: gate)",
  ],
  [
    "connect",
    "Failed to connect to wisp.example port 443 after 3 ms: Couldn't connect to server",
    "cannot connect to wisp.example",
  ],
  [
    "connect",
    "Failed to connect to wisp.example port 443 after 0 ms: Connection refused",
    "cannot connect to wisp.example (Connection refused)",
  ],
  [
    "other",
    "Recv failure: Connection reset by peer",
    "the connection to wisp.example broke (Connection reset by peer)",
  ],
  [
    "tls",
    "OpenSSL/3.0.17: error:0A00010B:SSL routines::wrong version number",
    "TLS failed with wisp.example (wrong version number)",
  ],
  [
    "tls",
    "ssl_handshake returned: (-0x7280) SSL - The connection indicated an EOF",
    "TLS failed with wisp.example (The connection indicated an EOF)",
  ],
])("libcurl's %s failure %j loses its noise", (cause, detail, message) => {
  const failure = { kind: "failure", cause, detail };
  expect(explainFailure(failure, "https://wisp.example/", Date.now()).message).toBe(message);
});
