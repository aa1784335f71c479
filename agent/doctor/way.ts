/** The checks along the way to the controller: DNS, route, TLS, clock and the controller itself. */
import type { NetworkInterface } from "../../ubus-bindings/ubus/calls.ts";
import { collectDns } from "../health/dns.ts";
import { openSources, type Sources } from "../health/sources.ts";
import { EARLIEST_TRUE_TIME, serverOf } from "../net/failure.ts";
import type { Problem } from "../problems/problem.ts";
import { asDevice, type Server } from "../sources/openwisp/client.ts";
import { managementIp } from "../sources/openwisp/management-ip.ts";
import { readAttempt } from "../store/attempt.ts";
import { readHead } from "../store/record.ts";
import type { World } from "../world/world.ts";
import { type Ask, type Contact, contact } from "./contact.ts";
import { type Finding, type Maybe, skippedFor } from "./finding.ts";

export const WAY = ["dns", "route", "tls", "clock", "controller"] as const;

const MOST_CLOCK_ERROR = 10 * 60_000;
const NO_ROUTE: Problem = { code: "no-route", message: "the router has no default route" };
const UNREGISTERED: Problem = { code: "not-joined", message: "the router has not registered yet" };

/** What another source puts in place of the controller's request, and of the verdict on it. */
export interface OtherSource {
  readonly ask: Ask;
  judge(reached: Contact): Finding;
}

/** `standing` is what `status` shows. */
export async function walkWay(
  world: World,
  server: Server,
  standing: readonly Problem[],
  other?: OtherSource,
): Promise<Record<(typeof WAY)[number], () => Finding>> {
  const sources = openSources(world);
  const interfaces = await sources.interfaces;
  const resolvers = (await collectDns(sources)).dns_servers?.join(", ");
  const address = managementIp(world, server.management_interface, interfaces);
  const reached = await contact(world, server, address, other?.ask);

  const host = serverOf(server.url);
  const isNumeric = /^(?:\[|[\d.:]+$)/.test(host);
  const lacksRoute = hasDefaultRoute(sources, interfaces) === false;
  // Without a route DNS fails too. An address, though, may well be on the router's own network.
  const isCutOff =
    lacksRoute && !isNumeric && (reached.stage === "dns" || reached.stage === "route");
  const { stage, problem } = isCutOff ? ({ stage: "route", problem: NO_ROUTE } as const) : reached;
  const at = (name: string): Maybe => stage === name && problem;

  return {
    dns(): Finding {
      if (isCutOff && reached.stage === "dns") return skippedFor("route");
      const asked = resolvers ? `the router asks ${resolvers}` : "the router has no DNS server";
      const failure = at("dns");
      return {
        detail: isNumeric ? "not needed for an address" : "the server's name resolves",
        failures: [failure && { ...failure, message: `${failure.message}; ${asked}` }],
      };
    },
    route(): Finding {
      if (stage === "dns") return skippedFor(stage);
      const warnings = [lacksRoute && !isCutOff && NO_ROUTE];
      return { detail: `${host} takes connections`, failures: [at("route")], warnings };
    },
    tls(): Finding {
      if (stage && stage !== "tls" && stage !== "controller") return skippedFor(stage);
      return checkTls(world, server, at("tls"));
    },
    clock: (): Finding => checkClock(world.clock.wall(), reached.serverTime, at("clock")),
    controller(): Finding {
      if (stage && stage !== "controller") return skippedFor(stage);
      if (other) return other.judge(reached);
      const name = server.management_interface;
      const message = `the management interface ${name} has no address`;
      const warning = !!name && !address && ({ code: "no-management-ip", message } as const);
      const finding = checkController(world, server, reached, standing);
      return { ...finding, warnings: [warning, ...(finding.warnings ?? [])] };
    },
  };
}

/** Undefined when neither the kernel nor netifd says. */
function hasDefaultRoute(
  { read }: Sources,
  interfaces: readonly NetworkInterface[],
): boolean | undefined {
  const ipv4 = read("/proc/net/route");
  const isFound =
    /^\S+\s+0{8}\s+(?:\S+\s+){5}0{8}\b/m.test(ipv4) ||
    // The kernel always lists a default route on `lo`, which rejects everything.
    /^0{32} 00 .* (?!lo$)\S+$/m.test(read("/proc/net/ipv6_route")) ||
    interfaces.some(({ up, route }) => up && route.some(({ mask }) => mask === 0));
  return isFound || (ipv4 || interfaces.length > 0 ? false : undefined);
}

function checkTls({ files }: World, server: Server, failure: Maybe): Finding {
  if (!server.url.startsWith("https")) return { detail: "not used: the url is plain http" };
  if (!server.verify_ssl) {
    const message = "verify_ssl is off, so anyone on the way can pose as the controller";
    return {
      detail: "encrypted",
      failures: [failure],
      warnings: [{ code: "unverified", message }],
    };
  }
  const option = (["cacert", "capath"] as const).find(
    (name) => server[name] && !files.stat(server[name]),
  );
  const missing: Maybe = option && {
    code: "tls-failed",
    message: `${option} names ${server[option]}, which does not exist`,
  };
  const detail = "the certificate is trusted";
  return failure ? { detail, failures: [missing || failure] } : { detail, warnings: [missing] };
}

function checkClock(now: number, serverTime: number, failure: Maybe): Finding {
  const shown = (time: number): string =>
    `${new Date(time).toISOString().slice(0, 16).replace("T", " ")} UTC`;
  const differs = Math.abs(now - serverTime) > MOST_CLOCK_ERROR;
  const message = `the clock says ${shown(now)}, ${differs ? `and the server's ${shown(serverTime)}` : "so it has not been set"}`;
  const isWrong = !failure && (differs || now < EARLIEST_TRUE_TIME);
  return {
    detail: shown(now),
    failures: [failure],
    warnings: [isWrong && { code: "clock-wrong", message }],
  };
}

function checkController(
  { files }: World,
  server: Server,
  { problem, checksum }: Contact,
  standing: readonly Problem[],
): Finding {
  if (problem) return { detail: "", failures: [problem] };
  const { failure } = readAttempt(files, readHead(files));
  const fromDaemon = (codes: RegExp): Maybe =>
    standing.find(({ code, message }) => codes.test(code) && message !== failure?.problem.message);
  if (!checksum) {
    // Only the daemon has asked, so its word stands in.
    const refusal = fromDaemon(/^(?:registration-|key-|device-|no-identity)|controller/);
    return {
      skipped: true,
      detail: "a server answers, but asking it now would erase the management address there",
      failures: [refusal ?? (!asDevice(server) && UNREGISTERED)],
      warnings: [failure?.problem],
    };
  }
  // A failure is history once the controller offers something else.
  const stands = failure?.checksum === checksum && failure.problem.code !== "other-firmware";
  return {
    detail: "knows this router, and accepts its key",
    failures: [stands && failure.problem, fromDaemon(/^download-failed/)],
    warnings: [!stands && failure?.problem, fromDaemon(/^health-refused/)],
  };
}
