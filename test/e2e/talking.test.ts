// The conversation with the controller: its faults, TLS, other servers, and signals.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createSecureServer } from "node:http2";
import { createServer } from "node:net";
import { expect, test } from "vitest";
import { makeCertificates } from "../lab/certificates.ts";
import { controllerReply, plainReply } from "../lab/controller/messages.ts";
import { listenerFor } from "../lab/controller/server.ts";
import { BASE, faults, freshLab, hostname, section } from "../lab/lab.ts";

const DAY = 86_400_000;
const tls = makeCertificates();

/** Listens on loopback until the test ends, and gives the port. */
async function listen(context, server): Promise<number> {
  await once(server.listen(0, "127.0.0.1"), "listening");
  context.onTestFinished(() => void server.close());
  return server.address().port;
}

test.concurrent("a deleted device goes dormant, and resumes unaided", async (context) => {
  const openwisp = { interval: 0.4, checksum_max_retries: 2, checksum_retry_delay: 0 };
  const lab = await freshLab(context, { openwisp });
  const { router, controller } = lab;
  await lab.reportAfter(() => router.startDaemon());
  const device = controller.delete();
  const seen = controller.requests.length;
  await lab.until("dormancy", () => router.log().includes("dormant"));
  expect(await lab.problem("device-unknown")).toMatch(/deleted or deactivated/);

  await lab.reportAfter(() => controller.devices.push(device));
  const polls = controller.requests.slice(seen).filter(({ name }) => name === "checksum");
  expect(polls[2].at - polls[1].at).toBeGreaterThan(4 * 400);
  expect(controller.requestsFor("register")).toHaveLength(1);
  expect(controller.requestsFor("download-config")).toHaveLength(1);
});

test.concurrent("deactivation undoes the configuration, and activation brings it back", async (context) => {
  const serve = { ...BASE, "etc/x509/key.pem": "private\n" };
  const lab = await freshLab(context, { serve, ubus: false });
  const { router, controller } = lab;
  await lab.reportAfter(() => router.startDaemon());
  controller.deactivate();
  expect(await router.sync()).toMatchObject({ outcome: "applied" });
  expect(controller.device.status).toBe("deactivated");
  expect(router.exists("/etc/x509/key.pem")).toBe(false);
  expect((await router.sync()).problem?.code).toBe("device-unknown");

  controller.reactivate();
  expect(await router.sync()).toMatchObject({ outcome: "applied" });
  expect(router.read("/etc/x509/key.pem")).toBe("private\n");
  expect(controller.device.status).toBe("applied");
});

test.concurrent.for([429, 503])("the Retry-After of a %i is obeyed", async (status, context) => {
  const lab = await freshLab(context, { openwisp: { interval: 0.2 } });
  const { router, controller } = lab;
  controller.intercept("checksum", faults.busy(2, status), 1);
  await lab.reportAfter(() => router.startDaemon());
  const [refused, next] = controller.requestsFor("checksum");
  expect(next.at - refused.at).toBeGreaterThanOrEqual(1990);
  expect(router.log()).toContain(`HTTP ${status}`);
});

test.concurrent("OpenSOHO's settings and hotplug scripts take effect, and the identity stays", async (context) => {
  const script = 'echo "$ACTION" >> "$BELAY_ROOT/tmp/heard"\n';
  const serve = {
    "etc/config/openwisp": section("controller", "http", { interval: 0.3 }),
    "etc/config/openwisp-monitoring": section("monitoring", "monitoring", { interval: 1 }),
    "etc/hotplug.d/openwisp/opensoho": { content: script, mode: 0o755 },
    "lib/upgrade/keep.d/opensoho": "/etc/hotplug.d/openwisp/opensoho\n",
  };
  const lab = await freshLab(context, { dialect: "opensoho", serve, openwisp: { interval: 600 } });
  const { router, controller } = lab;
  expect(await lab.reportAfter(() => router.startDaemon())).toMatchObject({ status: "applied" });
  expect(router.uci("openwisp.http.url")).toBe(router.url);
  expect(router.uci("openwisp.http.key")).toBe(controller.device.key);
  expect(router.mode("/etc/hotplug.d/openwisp/opensoho")).toBe(0o755);
  const cycles = () =>
    router.exists("/tmp/heard") && router.read("/tmp/heard").split("end-of-cycle").length > 3;
  await lab.until("three polls at the new interval", cycles);
  await lab.until("samples at the new interval", () => controller.samples.length >= 3);

  // While a device is disabled, its checksum is served but its download is not.
  const files = router.contents();
  controller.deactivate();
  controller.serve({ ...serve, ...hostname("withheld") });
  expect(await lab.problem("download-failed")).toMatch(/404/);
  expect(router.contents()).toEqual(files);
});

test.concurrent("django-netjsonconfig hears 'running', and its missing calls do no harm", async (context) => {
  const { router, controller } = await freshLab(context, { dialect: "django-netjsonconfig" });
  expect(await router.sync()).toMatchObject({ outcome: "applied", problem: null });
  expect(controller.device.status).toBe("running");

  await router.cutPower();
  await router.startServices();
  controller.serve(hostname("old-server"));
  expect(await router.sync()).toMatchObject({ outcome: "applied", problem: null });
  expect(await router.sync()).toMatchObject({ outcome: "unchanged", problem: null });
  expect(controller.requestsFor("update-info")).toHaveLength(1);
  expect(controller.reports.map(({ status }) => status)).toEqual(["running", "running"]);
});

test.concurrent.for([
  ["cacert", {}],
  ["capath", { cacert: undefined, capath: "/etc/ssl/lab" }],
  ["verify_ssl 0", { cacert: undefined, verify_ssl: 0 }],
] as const)("%s holds for every request, health included", async ([, openwisp], context) => {
  const lab = await freshLab(context, { tls, openwisp: { ...openwisp, test_config: 1 } });
  const hash = execFileSync("openssl", ["x509", "-noout", "-subject_hash"], { input: tls.ca });
  lab.router.write(`/etc/ssl/lab/${String(hash).trim()}.0`, tls.ca);
  expect(await lab.reportAfter(() => lab.router.startDaemon())).toMatchObject({
    status: "applied",
  });
  await lab.until("a sample", () => lab.controller.samples[0]);
});

test.concurrent.for([
  ["an unknown authority", {}, { cacert: undefined }, "tls-failed", /^TLS failed/],
  ["a missing cacert", {}, { cacert: "/etc/ssl/none.pem" }, "tls-failed", /cacert, capath/],
  ["another host's name", { names: "DNS:other.example" }, {}, "tls-failed", /not accepted/],
  [
    "an expired certificate",
    { notBefore: new Date(Date.now() - 60 * DAY) },
    {},
    "tls-failed",
    /expired.*clock says/,
  ],
  [
    "a clock behind the certificate",
    { notBefore: new Date(Date.now() + 9 * DAY) },
    {},
    "clock-wrong",
    /^the clock says \d{4}-/,
  ],
] as const)(
  "%s is named, and nothing is sent",
  async ([, certificate, openwisp, code, cause], context) => {
    const { router, controller } = await freshLab(context, {
      tls: makeCertificates(certificate),
      openwisp,
    });
    expect((await router.sync()).problem).toMatchObject({
      code,
      message: expect.stringMatching(cause),
    });
    expect(controller.requests).toEqual([]);
  },
);

test.concurrent("works over HTTP/2", async (context) => {
  const { router, controller } = await freshLab(context, { tls });
  const server = createSecureServer({ ...tls, allowHTTP1: true }, listenerFor(controller));
  const versions = new Set<string>();
  server.on("request", ({ httpVersion }) => versions.add(httpVersion));
  router.configure({ url: `https://127.0.0.1:${await listen(context, server)}` });
  expect(await router.sync()).toMatchObject({ outcome: "applied", problem: null });
  context.skip(!versions.has("2.0"), "this libcurl has no HTTP/2");
  expect(controller.device.status).toBe("applied");
});

test.concurrent("works with no reason phrase, shouted headers and tiny chunks", async (context) => {
  const { router, controller } = await freshLab(context);
  const server = createServer((socket) => {
    let text = "";
    socket.on("error", () => socket.destroy());
    socket.on("data", (data) => {
      text += data;
      const [head, body] = text.split("\r\n\r\n");
      if (body?.length !== Number(/content-length: (\d+)/i.exec(head)?.[1] ?? 0)) return;
      const [method, url] = head.split(" ");
      const reply = controller.handle({ method, url, body });
      const chunks = [...reply.body].map((byte) => `1\r\n${String.fromCharCode(byte)}\r\n`);
      const headers =
        "X-OPENWISP-CONTROLLER:TRUE\r\nTRANSFER-ENCODING: chunked\r\nCONNECTION: close";
      socket.end(
        `HTTP/1.1 ${reply.status}\r\n${headers}\r\n\r\n${chunks.join("")}0\r\n\r\n`,
        "latin1",
      );
    });
  });
  router.configure({ url: `http://127.0.0.1:${await listen(context, server)}` });
  expect(await router.sync()).toMatchObject({ outcome: "applied", problem: null });
  expect(controller.device.status).toBe("applied");
});

test.concurrent("each kind of bad reply is named, changes nothing and leaves the daemon running", async (context) => {
  const lab = await freshLab(context, { openwisp: { interval: 600, max_time: 1 } });
  const { router, controller } = lab;
  await lab.reportAfter(() => router.startDaemon());
  await router.sync();
  const flash = router.fingerprint();
  const huge = "0".repeat(1024 * 1024 + 1);
  const chunked = { "transfer-encoding": "chunked" };
  for (const [interceptor, code, cause] of [
    [() => controllerReply(200, huge), "not-controller", /over the limit of 1 MiB/],
    [() => plainReply(200, huge, chunked), "not-controller", /over the limit of 1 MiB/],
    [() => controllerReply(200, "not a checksum"), "not-controller", /not as a controller/],
    [
      () => plainReply(302, "", { location: `${router.url}/login` }),
      "not-controller",
      /redirects to \S+login/,
    ],
    [faults.portal(), "not-controller", /captive portal/],
    [faults.errorPage(502), "controller-busy", /HTTP 502$/],
    [faults.lostRequest(), "unreachable", /broke/],
    [faults.hang(), "unreachable", /did not answer in time/],
  ] as const) {
    const undo = controller.intercept("checksum", interceptor);
    expect((await router.sync()).problem).toMatchObject({
      code,
      message: expect.stringMatching(cause),
    });
    undo();
  }
  expect(await router.sync()).toMatchObject({ outcome: "unchanged" });
  expect(controller.requestsFor("unknown")).toEqual([]);
  expect(router.fingerprint()).toEqual(flash);
  expect(router.daemon.running).toBe(true);
});

test.concurrent("no secret is shown, even when the server repeats the request", async (context) => {
  const [secret, password, passphrase] = ["s3cret & more", "pa55word", "wifi-passphrase"];
  const lab = await freshLab(context, { secret, monitoring: { verbose_mode: 1 } });
  const { router, controller } = lab;
  router.configure({ url: router.url.replace("//", `//admin:${password}@`), interval: 600 });
  const shown: string[] = [];
  const look = async () => {
    for (const args of [["sync"], ["sync", "--json"], ["status"], ["status", "--json"]]) {
      const { stdout, stderr } = await router.belay(...args);
      shown.push(stdout, stderr);
    }
  };
  const lookWhile = async (interceptor) => {
    const undo = controller.intercept("*", interceptor);
    await look();
    undo();
  };
  const echo = ({ request, text, fields }) =>
    controllerReply(400, `echo ${request.url} ${text} ${[...fields.values()]}`);
  const redirect = ({ request }) =>
    plainReply(302, "", { location: `${router.url}/login/${encodeURIComponent(request.url)}` });

  const undo = controller.intercept("register", echo);
  router.startDaemon();
  await lab.problem("registration-refused");
  await look();
  undo();
  await router.sync();
  await lookWhile(echo);
  await lookWhile(redirect);
  await lab.push({
    "etc/config/wireless": `config wifi-iface 'ap'\n\toption key '${passphrase}\n`,
  });
  await look();

  const all = [...shown, router.log(), ...controller.reports.map(({ reason }) => reason)].join(
    "\n",
  );
  expect(all).toMatch(
    /echo \/controller\/register.*echo \/controller\/checksum.*redirects to.*bad-uci/s,
  );
  for (const hidden of ["s3cret", password, passphrase, controller.device.key]) {
    expect(all).not.toContain(hidden);
  }
});

test.concurrent("SIGUSR1 polls, SIGUSR2 applies again, SIGHUP rereads and SIGTERM ends", async (context) => {
  const lab = await freshLab(context, { openwisp: { interval: 600 } });
  const { router, controller } = lab;
  await lab.reportAfter(() => router.startDaemon());
  expect(await lab.push(hostname("pushed"))).toMatchObject({ status: "applied" });

  router.write("/etc/config/system", router.read("/etc/config/system").replace("pushed", "edited"));
  await router.sync();
  expect(router.uci("system.system.hostname")).toBe("edited");
  await lab.reportAfter(() => router.signal("SIGUSR2"));
  expect(router.uci("system.system.hostname")).toBe("pushed");

  await router.sync();
  router.configure({ management_interface: "wan" });
  router.signal("SIGHUP");
  await lab.until("the new setting to be used", () => controller.device.managementIp);

  expect(await router.stopDaemon()).toMatchObject({ code: 0, signal: null });
  expect((await router.status()).daemon.running).toBe(false);
});

test.concurrent("a signal during a request is remembered, and SIGTERM does not wait for one", async (context) => {
  const lab = await freshLab(context, { openwisp: { interval: 600, max_time: 600 } });
  const { router, controller } = lab;
  await lab.reportAfter(() => router.startDaemon());
  await router.sync();
  controller.intercept(
    "checksum",
    (_call, proceed) => {
      const stale = proceed();
      lab.offer(hostname("meanwhile"));
      return stale;
    },
    1,
  );
  await lab.reportAfter(() => router.signal("SIGUSR1"));
  expect(router.uci("system.system.hostname")).toBe("meanwhile");

  controller.intercept("checksum", faults.hang());
  await lab.poll();
  expect((await router.stopDaemon()).code).toBe(0);
});

test.concurrent("the server's SSH push finds the daemon in ps, and no other command", async (context) => {
  const lab = await freshLab(context);
  const { router, controller } = lab;
  const psLine = ({ pid }) => readFileSync(`/proc/${pid}/cmdline`, "utf8");
  controller.intercept("register", faults.hang());
  const sync = router.spawn(["sync"]);
  await lab.until("sync to call", () => controller.requests[0]);
  expect(psLine(sync)).not.toContain("openwisp");
  sync.signal("SIGTERM");
  await sync.result;

  const daemon = router.startDaemon();
  await lab.until("the daemon to call", () => controller.requests[1]);
  expect(psLine(daemon)).toContain("openwisp-config");
});
