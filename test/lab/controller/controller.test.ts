import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { Controller, type ControllerOptions } from "./controller.ts";
import { faults } from "./faults.ts";
import type { Reply } from "./messages.ts";

type Fields = Record<string, string>;

const FORM = {
  secret: "lab-secret",
  name: "ap",
  mac_address: "02:00:00:00:00:01",
  backend: "netjsonconfig.OpenWrt",
  key: "a".repeat(32),
};

function setUp(options?: ControllerOptions) {
  const controller = new Controller(options);
  const send = (method: string, path: string, fields: Fields) => {
    const form = new URLSearchParams(fields).toString();
    const url = `/controller/${path}/${method === "GET" ? `?${form}` : ""}`;
    const reply = controller.handle({ method, url, body: form }) as Reply;
    return { ...reply, text: Buffer.from(reply.body ?? "").toString() };
  };
  const register = (fields: Fields = {}) => send("POST", "register", { ...FORM, ...fields });
  const first = register();
  const { uuid, key } = controller.device;
  const get = (call: string, fields: Fields = {}) =>
    send("GET", `${call}/${uuid}`, { key, ...fields });
  const post = (call: string, fields: Fields) =>
    send("POST", `${call}/${uuid}`, { key, ...fields });
  return { controller, first, register, get, post };
}

test("a known key registers again as the same device", () => {
  const { controller, first, register } = setUp();
  expect(first).toMatchObject({ status: 201, text: expect.stringContaining("is-new: 1") });
  expect(register().text).toBe(first.text.replace("is-new: 1", "is-new: 0"));
  expect(controller.devices).toHaveLength(1);
});

test.for([
  [{ name: "" }, 400],
  [{ name: "not a hostname" }, 400],
  [{ model: "m".repeat(65) }, 400],
  [{ key: "other", name: "other" }, 400],
  [{ secret: "wrong" }, 403],
  [{ backend: "other" }, 403],
] as const)("registration with %j gets %i", ([fields, status]) => {
  expect(setUp().register(fields).status).toBe(status);
});

test("the checksum is the download's MD5, and a poll without an address erases it", () => {
  const { controller, get } = setUp();
  controller.serve({ "etc/motd": "hello" });
  const md5 = createHash("md5").update(get("download-config").body).digest("hex");
  expect(get("checksum", { management_ip: "192.0.2.2" }).text).toBe(md5);
  expect(controller.device.managementIp).toBe("192.0.2.2");
  get("checksum");
  expect(controller.device.managementIp).toBeUndefined();
});

test("any report ends a deactivation, and the 404 that follows has no header", () => {
  const { controller, get, post } = setUp();
  controller.deactivate();
  expect(get("checksum").status).toBe(200);
  expect(post("report-status", { status: "error" }).text).toContain("current-status: deactivated");
  expect(get("checksum").status).toBe(404);
  expect(get("checksum").headers).not.toHaveProperty("x-openwisp-controller");
});

test("old django-netjsonconfig takes only `running`, and has no update-info", () => {
  const { first, post } = setUp({ dialect: "django-netjsonconfig" });
  expect(first.text).not.toMatch(/hostname|is-new/);
  expect(post("report-status", { status: "applied" }).status).toBe(403);
  expect(post("report-status", { status: "running" }).status).toBe(200);
  expect(post("update-info", { model: "m" }).status).toBe(404);
});

test("OpenSOHO answers the checksum of a disabled device, and 403 for an unknown one", () => {
  const { controller, get } = setUp({ dialect: "opensoho" });
  controller.deactivate();
  expect([get("checksum").status, get("download-config").status]).toEqual([200, 404]);
  controller.delete();
  expect(get("checksum").status).toBe(403);
});

test("an interception lasts as often as asked, and a lost reply still counts", () => {
  const { controller, post } = setUp();
  controller.intercept("report-status", faults.lostReply(), 1);
  post("report-status", { status: "applied" });
  expect(controller.requests.at(-1)?.outcome).toBe("drop");
  expect(post("report-status", { status: "applied" }).status).toBe(200);
  expect(controller.reports).toHaveLength(2);
});
