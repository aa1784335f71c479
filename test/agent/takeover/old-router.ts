/** Routers as openwisp-config leaves them. */
import type { ServedFiles } from "../../lab/controller/controller.ts";
import { register } from "../../lab/controller/registration.ts";
import { type RouterOptions, Simulation, section } from "../../lab/sim/simulation.ts";

export const OLD = "/etc/openwisp";
export const SYSTEM = "/etc/config/system";

export const system = (options: Record<string, string>) => section("system", "system", options);

/** As the old agent's merge writes a section: libuci's layout, with a blank line after it. */
export const committed = (type: string, name: string, lines: string[]) =>
  `\nconfig ${type} '${name}'\n${lines.map((line) => `\toption ${line}\n`).join("")}\n`;

export const TEMPLATE = {
  "etc/config/system": system({ hostname: "managed", notes: "sent" }),
  "etc/config/vpn": section("vpn", "office", { port: "2" }),
  "etc/banner": "sent banner\n",
  "etc/vpn/key": "sent key\n",
};

const APPLIED = {
  [SYSTEM]: system({ hostname: "managed", timezone: "edited", notes: "sent" }),
  "/etc/config/vpn": committed("vpn", "office", ["port '2'"]),
  "/etc/banner": "sent banner\n",
  "/etc/vpn/key": "sent key\n",
  [`${OLD}/stored${SYSTEM}`]: system({ hostname: "OpenWrt", timezone: "UTC" }),
  [`${OLD}/stored/etc/banner`]: "stock banner\n",
  [`${OLD}/added.list`]: "/etc/vpn/key\n",
  [`${OLD}/modified.list`]: "/etc/banner\n",
};

export interface OldOptions extends RouterOptions {
  readonly archive?: ServedFiles & Record<string, string>;
  /** Laid over the usual state. Undefined leaves a file out. */
  readonly files?: Record<string, string | undefined>;
}

/** Switched on, registered and in step with the controller, with no agent running. */
export function oldRouter({ archive = TEMPLATE, files, openwisp }: OldOptions = {}) {
  const sim = new Simulation({ serve: archive });
  const { controller } = sim;
  const { secret } = controller.registration;
  const fields = {
    secret,
    name: "old",
    mac_address: "02:00:00:00:00:01",
    backend: "netjsonconfig.OpenWrt",
  };
  register(controller, new Map(Object.entries(fields)));
  const { uuid, key } = controller.device;
  const router = sim.addRouter({
    openwisp: { uuid, key, shared_secret: "", test_config: 0, ...openwisp },
  });
  const remote = Object.entries(archive).map(([path, text]) => [`${OLD}/remote/${path}`, text]);
  const reply = `HTTP/1.1 200 OK\r\nX-Openwisp-Controller: true\r\n\r\n${controller.checksum}`;
  const all = { ...APPLIED, ...Object.fromEntries(remote), [`${OLD}/checksum`]: reply, ...files };
  for (const [path, text] of Object.entries<string | undefined>(all)) {
    if (text !== undefined) router.disk.put(path, text);
  }
  router.disk.syncAll();
  router.powerOn();
  router.startServices();
  const sync = async (served?: ServedFiles) => {
    if (served) controller.serve(served);
    return JSON.parse((await router.belay("sync", "--json")).stdout).outcome;
  };
  const configuration = () => router.disk.contents(["/etc/belay", OLD]);
  return { sim, controller, router, disk: router.disk, sync, configuration };
}
