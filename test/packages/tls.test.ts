import { once } from "node:events";
import { createServer as createProxy } from "node:http";
import { createServer } from "node:https";
import { connect } from "node:net";
import { expect, test } from "vitest";
import { makeCertificates } from "../lab/certificates.ts";
import { listenerFor } from "../lab/controller/server.ts";
import { freshLab } from "../lab/lab.ts";

const DAY = 86_400_000;

async function listen(context, server, address = "127.0.0.1") {
  await once(server.listen(0, address), "listening");
  context.onTestFinished(() => server.close().closeAllConnections());
  return server.address().port;
}

test.concurrent.for([
  ["TLSv1.2", "rsa", "ECDHE-RSA-AES128-GCM-SHA256", "P-256"],
  ["TLSv1.2", "P-256", "ECDHE-ECDSA-CHACHA20-POLY1305", "X25519:P-256"],
  ["TLSv1.3", "rsa", "TLS_AES_256_GCM_SHA384", "X25519"],
  ["TLSv1.3", "P-384", "TLS_CHACHA20_POLY1305_SHA256", "P-384"],
] as const)("%s works with a %s certificate and %s", async (row, context) => {
  const [version, keyType, ciphers, ecdhCurve] = row;
  const tls = makeCertificates({ keyType });
  const { router, controller } = await freshLab(context, { tls });
  const { cert, key } = tls;
  const options = { cert, key, ciphers, ecdhCurve, minVersion: version, maxVersion: version };
  const port = await listen(context, createServer(options, listenerFor(controller)));
  router.configure({ url: `https://localhost:${port}` });
  expect(await router.sync()).toMatchObject({ outcome: "applied", problem: null });
});

test.concurrent("it reaches a controller by IPv6", async (context) => {
  const tls = makeCertificates({ names: "IP:::1" });
  const { router, controller } = await freshLab(context, { tls });
  const server = createServer({ cert: tls.cert, key: tls.key }, listenerFor(controller));
  const port = await listen(context, server, "::1").catch(() => context.skip("no IPv6 here"));
  router.configure({ url: `https://[::1]:${port}` });
  expect(await router.sync()).toMatchObject({ outcome: "applied", problem: null });
});

test.concurrent("it goes through the proxy in https_proxy", async (context) => {
  const { router, server } = await freshLab(context, { tls: makeCertificates() });
  const asked = new Set();
  const proxy = createProxy().on("connect", (request, client) => {
    asked.add(request.url);
    const upstream = connect(server.port, "127.0.0.1").on("error", () => client.destroy());
    client.on("error", () => upstream.destroy()).write("HTTP/1.1 200 OK\r\n\r\n");
    client.pipe(upstream).pipe(client);
  });
  const env = { https_proxy: `http://127.0.0.1:${await listen(context, proxy)}` };
  expect(await router.spawn(["sync"], { env }).result).toMatchObject({ code: 0 });
  expect([...asked]).toEqual([new URL(router.url).host]);
});

const stranger = makeCertificates();
const early = { notBefore: new Date(Date.now() + 9 * DAY) };
const late = { notBefore: new Date(Date.now() - 60 * DAY) };
const misnamed = { names: "DNS:other.example" };

test.concurrent.for([
  ["an unknown authority", {}, stranger.ca, "tls-failed", /accepted \(.*by the trusted CA\)$/],
  ["another host's name", misnamed, undefined, "tls-failed", /accepted \(.*does not match.*\)$/],
  ["expiry", late, undefined, "tls-failed", /has expired\); the router's clock says \d{4}-/],
  ["a slow clock", early, undefined, "clock-wrong", /^the clock says \d{4}-.*not valid yet$/],
  [
    "a wrong name and expiry",
    { ...misnamed, ...late },
    undefined,
    "tls-failed",
    /expired; .*match/,
  ],
  ["a cacert that is none", {}, "text", "tls-failed", /\(cacert, capath\) cannot be used/],
] as const)("%s is named in one line", async ([, options, ca, code, message], context) => {
  const { router, controller } = await freshLab(context, { tls: makeCertificates(options) });
  if (ca) router.write("/etc/ssl/lab-ca.pem", ca);
  const { problem } = await router.sync();
  expect(problem).toMatchObject({ code, message: expect.stringMatching(message) });
  expect(problem.message).not.toMatch(/\n|mbedTLS|0x/);
  expect(controller.requests).toEqual([]);
});
