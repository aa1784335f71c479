/** What the controller's replies mean. Only the numeric status, one header and the body count. */
import { decodeText } from "../../../ubus-bindings/text.ts";
import { retryAfter } from "../../net/backoff.ts";
import { encodeValue } from "../../net/form.ts";
import type { Problem } from "../../problems/problem.ts";
import { withoutCredentials } from "../../settings/url.ts";
import { cut, oneLine, withoutSecrets } from "../../text/cut.ts";
import type { HttpReply } from "../../world/http.ts";
import type { Answer } from "../poll.ts";

export type Call = "register" | "checksum" | "download-config" | "report-status" | "update-info";

export interface Asked {
  readonly call: Call;
  readonly server: string;
  /** Error pages sometimes repeat the request. */
  readonly secrets: readonly (string | undefined)[];
  readonly wallNow: number;
}

export interface Registration {
  readonly uuid: string;
  readonly key: string;
  /** Very old controllers send neither of these. */
  readonly hostname: string | undefined;
  readonly isNew: boolean;
}

/** Plain replies are a few short lines, so more than this is never worth decoding. */
const TEXT_READ = 4096;

function textOf(reply: HttpReply): string {
  return decodeText(reply.body.subarray(0, TEXT_READ));
}

function fieldsOf(reply: HttpReply): Map<string, string> {
  const lines = textOf(reply).matchAll(/^([\w-]+):(.*)$/gm);
  return new Map([...lines].map(([, name = "", value = ""]) => [name, value.trim()]));
}

export function readChecksum(reply: HttpReply): string | undefined {
  const text = textOf(reply).trim().toLowerCase();
  return reply.body.length <= TEXT_READ && /^[\da-f]{32}$/.test(text) ? text : undefined;
}

export function readRegistration(reply: HttpReply): Registration | undefined {
  const fields = fieldsOf(reply);
  const [uuid = "", key = ""] = [fields.get("uuid")?.toLowerCase(), fields.get("key")];
  const isUuid = /^[\da-f]{8}(?:-?[\da-f]{4}){3}-?[\da-f]{12}$/.test(uuid);
  if (!isUuid || !/^[^\s./\p{Cc}\p{Surrogate}]{1,64}$/u.test(key)) return undefined;
  const hostname = fields.get("hostname");
  return {
    uuid,
    key,
    hostname: hostname ? cut(oneLine(hostname), 64) : undefined,
    isNew: fields.get("is-new") !== "0",
  };
}

/** The device's state on the server after a report. OpenSOHO names none. */
export function readReportResult(reply: HttpReply): { state: string | undefined } | undefined {
  const fields = fieldsOf(reply);
  return fields.get("report-result") === "success"
    ? { state: fields.get("current-status") }
    : undefined;
}

/** `read` gives undefined for a body that is not what the call returns. */
export function interpret<Value>(
  reply: HttpReply,
  asked: Asked,
  read: (reply: HttpReply) => Value | undefined,
): Answer<Value> {
  const fromController = reply.headers.get("x-openwisp-controller")?.toLowerCase() === "true";
  const success = reply.status === 200 || (reply.status === 201 && asked.call === "register");
  const value = fromController && success ? read(reply) : undefined;
  if (value !== undefined) return { ok: true, value };
  const problem = explainReply(reply, asked, fromController);
  return { ok: false, problem, status: reply.status, retryAfter: retryAfter(reply, asked.wallNow) };
}

function explainReply(reply: HttpReply, asked: Asked, fromController: boolean): Problem {
  const { status } = reply;
  const { call, server } = asked;
  const said = `HTTP ${status}${reasonIn(reply, asked)}`;
  if (status === 429 || status >= 500) {
    return {
      code: "controller-busy",
      message: `${server} answered the ${call} request with ${said}`,
    };
  }
  if (status >= 300 && status < 400) {
    const location = reply.headers.get("location")?.split(/[?#]/)[0] ?? "elsewhere";
    const to = cut(quoted(withoutCredentials(location), asked), 200);
    const message = `${server} redirects to ${to}: a captive portal, or the wrong url`;
    return { code: "not-controller", message };
  }
  // The 404 for an unknown device is the one refusal that comes without the header.
  if (status >= 400 && (fromController || status === 404 || call === "register")) {
    return explainRefusal(status, call, said, fromController);
  }
  const message = fromController
    ? `${server} answered the ${call} request with HTTP ${status}, but not as a controller does`
    : `${server} answered HTTP ${status} without the X-Openwisp-Controller header: a captive portal, a proxy or the wrong url`;
  return { code: "not-controller", message };
}

function explainRefusal(
  status: number,
  call: Call,
  said: string,
  fromController: boolean,
): Problem {
  if (call === "register") {
    return fromController
      ? { code: "registration-refused", message: `registration was refused with ${said}` }
      : {
          code: "not-controller",
          message: `registration met ${said}, from no OpenWISP controller`,
        };
  }
  if (status === 404 && call === "download-config") {
    return { code: "download-failed", message: `the controller withholds the download (${said})` };
  }
  if (status === 404) {
    const message = `the controller does not know this device (${said}): it is deleted or deactivated, or the url is wrong`;
    return { code: "device-unknown", message };
  }
  return {
    code: "key-refused",
    message: `the controller refused the ${call} request with ${said}`,
  };
}

/** Text from the server as one line, with no secret in either its plain form or the one sent. */
function quoted(text: string, { secrets }: Asked): string {
  const encoded = secrets.map((secret) => secret && encodeValue(secret));
  return oneLine(withoutSecrets(text, [...encoded, ...secrets]));
}

/** The server's own words, unless they are a web page. */
function reasonIn(reply: HttpReply, asked: Asked): string {
  const text = quoted(textOf(reply), asked);
  return text === "" || text.startsWith("<") ? "" : `: ${cut(text, 300)}`;
}
