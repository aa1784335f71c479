import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as http from "node:http";
import * as https from "node:https";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { makeCertificates } from "../../lab/certificates.ts";
import { sandbox, useHost } from "./harness.ts";

const host = useHost();
const DEFAULTS = {
  trust: { verify: true },
  connectTimeout: 20_000,
  timeout: 20_000,
  maxBytes: 1e6,
};
const certificates = makeCertificates();

async function serve(handler, tls?) {
  const server = tls ? https.createServer(tls, handler) : http.createServer(handler);
  onTestFinished(() => server.close().closeAllConnections());
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `${tls ? "https" : "http"}://127.0.0.1:${server.address().port}`;
}

/** Makes the requests one after another. */
function ask(requests, root = sandbox()) {
  return host.run(
    root,
    async ({ http, TextDecoder }, requests) => {
      const results = [];
      for (const request of requests) {
        const result = await http.request(request).result;
        const body = new TextDecoder().decode(result.body);
        results.push({ ...result, body, headers: Object.fromEntries(result.headers ?? []) });
      }
      return results;
    },
    requests.map((request) => ({ ...DEFAULTS, ...request })),
  );
}

const outcomes = async (requests, root?) =>
  (await ask(requests, root)).map((result) => result.cause ?? result.status);

test("a reply comes back as it is, and a redirect is not followed", async () => {
  const url = await serve((_, reply) => {
    reply.writeEarlyHints({ link: "</hint>; rel=preload" });
    reply.writeHead(302, { Location: "/next", "X-Twice": ["a", "b"] }).write("chunk ");
    reply.end("é");
  });
  const [result] = await ask([{ url }]);
  expect(result).toMatchObject({ status: 302, body: "chunk é" });
  expect(result.headers).toMatchObject({ location: "/next", "x-twice": "a, b" });
  expect(result.headers.link).toBeUndefined();
});

test("a body of any size makes a POST, sent without waiting for 100 Continue", async () => {
  const seen = [];
  const url = await serve(async (request, reply) => {
    const { length } = Buffer.concat(await request.toArray());
    seen.push([request.method, length, request.headers.expect, request.headers["x-own"]]);
    reply.end();
  });
  await host.run(
    sandbox(),
    async ({ http }, request) => {
      for (const body of ["a\0".repeat(1e6), new Uint8Array(0), undefined]) {
        await http.request({ ...request, body }).result;
      }
    },
    { ...DEFAULTS, url, headers: { "X-Own": "1" } },
  );
  expect(seen).toEqual([
    ["POST", 2e6, undefined, "1"],
    ["POST", 0, undefined, "1"],
    ["GET", 0, undefined, "1"],
  ]);
});

test("ordinary requests share a connection, and fresh ones never do", async () => {
  const ports = [];
  const url = await serve((request, reply) => {
    ports.push(request.socket.remotePort);
    reply.end();
  });
  await ask([{ url }, { url }, { url, fresh: true }, { url, fresh: true }, { url }]);
  expect(ports.map((port) => ports.indexOf(port))).toEqual([0, 0, 2, 3, 4]);
});

test("a reply over the limit is abandoned without waiting for its end", async () => {
  const url = await serve((request, reply) => {
    if (request.url === "/declared") reply.writeHead(200, { "Content-Length": 11 }).flushHeaders();
    else if (request.url === "/endless") reply.write("x".repeat(11));
    else reply.end("x".repeat(10));
  });
  const requests = ["/declared", "/endless", "/"].map((path) => ({
    url: url + path,
    maxBytes: 10,
  }));
  expect(await outcomes(requests)).toEqual(["too-large", "too-large", 200]);
});

test("each kind of failure has its cause, and unsafe requests are never sent", async () => {
  const paths = [];
  const url = await serve((request) => {
    paths.push(request.url);
    if (request.url === "/cut") request.socket.destroy();
  });
  const gone = http.createServer();
  await once(gone.listen(0, "127.0.0.1"), "listening");
  const closed = `http://127.0.0.1:${gone.address().port}`;
  gone.close();
  const rows = [
    ["connect", { url: closed }],
    ["url", { url: `file://${sandbox({ "/f": "x" })}/f` }],
    ["url", { url: "http://127.0.0.1:port/" }],
    ["url", { url: `${url}/a\r\nX: y` }],
    ["other", { url: `${url}/unsafe`, headers: { A: "b\r\nX: y" } }],
    ["other", { url: `${url}/unsafe`, headers: { "A: b\nX": "y" } }],
    ["other", { url: `${url}/cut` }],
    ["timeout", { url: `${url}/silent`, timeout: 200 }],
    ["tls", { url: url.replace("http", "https") }],
  ];
  expect(await outcomes(rows.map(([, request]) => request))).toEqual(rows.map(([cause]) => cause));
  expect(paths.filter((path) => path !== "/silent")).toEqual(["/cut"]);
});

test("a waiting request holds up neither timers nor other requests, and can be cancelled", async () => {
  const url = await serve((request, reply) => request.url === "/quick" && reply.end());
  const results = await host.run(
    sandbox(),
    async ({ http, sleep }, request) => {
      const silent = http.request(request);
      await sleep(20);
      const quick = http.request({ ...request, url: `${request.url}/quick` });
      const { status } = await quick.result;
      for (const task of [quick, silent, silent]) task.cancel();
      return [status, (await silent.result).cause];
    },
    { ...DEFAULTS, url },
  );
  expect(results).toEqual([200, "cancelled"]);
});

describe("TLS", () => {
  const answer = (_, reply) => reply.end();

  test("only the named authorities are trusted, from under the root", async () => {
    const url = await serve(answer, certificates);
    const other = makeCertificates();
    const root = sandbox({
      "/etc/ssl/certs/ca-certificates.crt": certificates.ca,
      "/ca/ca.pem": certificates.ca,
      "/other/ca.pem": other.ca,
      "/unrelated.pem": other.cert,
      "/junk": "no certificate",
    });
    execFileSync("openssl", ["rehash", join(root, "ca"), join(root, "other")]);
    const rows = [
      [200, {}],
      ["certificate", { cacert: "/other/ca.pem" }],
      [200, { cacert: "/ca/ca.pem" }],
      ["certificate", { capath: "/other" }],
      [200, { capath: "/ca" }],
      [200, { cacert: "/unrelated.pem", capath: "/ca" }],
      ["trust", { cacert: "/missing" }],
      ["trust", { cacert: "/junk" }],
      ["trust", { capath: "/missing" }],
      [200, { verify: false, cacert: "/missing" }],
      ["certificate", { cacert: "/other/ca.pem" }],
    ];
    const requests = rows.map(([, trust]) => ({ url, trust: { verify: true, ...trust } }));
    expect(await outcomes(requests, root)).toEqual(rows.map(([outcome]) => outcome));
  });

  test.each([
    ["for another name", { names: "DNS:other.example" }],
    ["that is not valid yet", { notBefore: new Date(Date.now() + 1e9) }],
  ])("a certificate %s is refused", async (_, options) => {
    const made = makeCertificates(options);
    const request = { url: await serve(answer, made), trust: { verify: true, cacert: "/ca" } };
    expect(await outcomes([request], sandbox({ "/ca": made.ca }))).toEqual(["certificate"]);
  });
});

const ISOLATE = ["unshare", "--map-root-user", "--net", "--mount"];
const isolated = spawnSync("unshare", [...ISOLATE.slice(1), "ip", "link", "set", "lo", "up"]);
const [major, minor] = String(spawnSync("curl-config", ["--version"]).stdout).match(/\d+/g) ?? [];

// In namespaces of its own, where the only name server is the test's, on loopback.
describe.skipIf(isolated.status !== 0)("DNS", () => {
  const NAME_SERVER = `
    const socket = require("dgram").createSocket("udp4");
    socket.on("message", (query, from) => {
      query.writeUInt16BE(0x8183, 2); // No such name.
      if (!query.includes("silent")) socket.send(query, from.port, from.address);
    });
    socket.bind(53, "127.0.0.1", () => {
      const [program, ...args] = process.argv.slice(1);
      require("child_process").spawn(program, args, { stdio: "inherit" }).on("exit", process.exit);
    });`;

  function withNameServer(script) {
    const root = sandbox({
      "/resolv.conf": "nameserver 127.0.0.1\noptions timeout:30 attempts:5\n",
      "/nsswitch.conf": "hosts: dns\n",
    });
    const setUp = `ip link set lo up && mount --bind "$0/resolv.conf" /etc/resolv.conf &&
      mount --bind "$0/nsswitch.conf" /etc/nsswitch.conf && exec "$@"`;
    const wrapper = [...ISOLATE, "sh", "-c", setUp, root, process.execPath, "-e", NAME_SERVER];
    return host.run(root, script, DEFAULTS, { wrapper, env: { PATH: process.env.PATH } });
  }

  test("an unknown name fails as such", async () => {
    const result = await withNameServer(
      ({ http }, request) => http.request({ ...request, url: "http://unknown.invalid/" }).result,
    );
    expect(result.cause).toBe("dns");
  });

  // The resolver would wait for longer than the test may run.
  test.skipIf(Number(major) * 100 + Number(minor) < 787)(
    "a request stuck in DNS can time out or be cancelled",
    async () => {
      const causes = await withNameServer(async ({ http }, defaults) => {
        const request = { ...defaults, url: "http://silent.invalid/" };
        const stuck = http.request(request);
        const late = await http.request({ ...request, connectTimeout: 200 }).result;
        stuck.cancel();
        return [late.cause, (await stuck.result).cause];
      });
      expect(causes).toEqual(["dns", "cancelled"]);
    },
  );
});
