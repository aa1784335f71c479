import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { expect, test } from "vitest";
import { freshLab, section } from "../lab/lab.ts";

test("a router with no controller switches its Wi-Fi by HEAD requests from curl_interface", async (context) => {
  const seen = new Set<string>();
  let answers = false;
  const server = createServer((request, response) => {
    seen.add(`${request.method} ${request.socket.remoteAddress}`);
    if (answers) response.writeHead(200, { "content-length": 1e8 }).end();
    else request.socket.destroy();
  }).listen(0, "127.0.0.1");
  context.onTestFinished(() => void server.close());
  await once(server, "listening");
  const hosts = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;

  const { router } = await freshLab(context, { openwisp: { url: "" } });
  const wireless = section("wifi-iface", "guests", { ssid: "Guests", dynapoint_rule: "internet" });
  const rule = { hosts, interval: 0.1, use_curl: 1, curl_interface: "127.0.0.2" };
  router.write("/etc/config/wireless", wireless);
  router.write("/etc/config/dynapoint", section("rule", "internet", rule));
  router.startDaemon();

  const staged = () => router.exists("/tmp/.uci/wireless") && router.read("/tmp/.uci/wireless");
  await router.until("offline", () => staged() === "wireless.guests.disabled='1'\n");
  expect(JSON.parse((await router.belay("diff", "--json")).stdout).staged).toEqual([]);
  answers = true;
  await router.until("online", () => staged() === "");
  expect([...seen]).toEqual(["HEAD 127.0.0.2"]);
  expect(router.read("/etc/config/wireless")).toBe(wireless);
});
