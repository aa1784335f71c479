/** What a router says about itself. Each value is the one that openwisp-config would send. */
import { systemBoard } from "../../../ubus-bindings/ubus/calls.ts";
import { Refusal } from "../../problems/problem.ts";
import { readHostname } from "../../router/hostname.ts";
import { describeExit, isExecutable, LONGEST_SCRIPT, runScript } from "../../services/scripts.ts";
import type { Session } from "../../session.ts";
import type { ControllerSettings } from "../../settings/settings.ts";
import { cut, oneLine } from "../../text/cut.ts";
import { md5Hex } from "../../text/md5.ts";
import type { World } from "../../world/world.ts";
import { registrationMac } from "./mac.ts";

export type Board = Readonly<Record<"model" | "os" | "system", string>>;

export function deviceKey(base: string, secret: string): string {
  return md5Hex(`${base}+${secret}`);
}

/** A host name that every fresh router shares would clash on the server, so the MAC stands in. */
export function deviceName(hostname: string, defaultHostname: string, mac: string): string {
  const isDefault = defaultHostname === "*" || hostname === defaultHostname;
  return isDefault || /^(?:openwrt)?$/i.test(hostname) ? mac : hostname;
}

/** Cut to the server's limits, since one long value would have the whole call refused. */
export async function describeBoard({ files, ubus }: World): Promise<Board> {
  const board = await systemBoard(ubus, { timeout: 2000 }).catch(() => undefined);
  const release = files.read("/etc/openwrt_release") ?? "";
  const description = /^DISTRIB_DESCRIPTION=(['"]?)(.*?)\1\s*$/m.exec(release)?.[2];
  const fit = (text: string | undefined, limit: number): string =>
    cut(oneLine(text ?? ""), limit, "");
  return {
    model: fit(files.read("/tmp/sysinfo/model") ?? board?.model, 64),
    os: fit(board?.release?.description ?? description, 128),
    system: fit(board?.system, 128),
  };
}

async function readHardwareId(session: Session, program?: string): Promise<string | undefined> {
  const { world, stop } = session;
  if (program === undefined || !isExecutable(world.files, program)) return undefined;
  const exit = await runScript(world, { program }, LONGEST_SCRIPT, stop);
  // Trimmed as a shell's $(...) trims, so that the key comes out the same.
  const id = exit.kind === "exited" ? exit.stdout.replace(/\n+$/, "") : "";
  if (id !== "") return id;
  // Every router with this fault would get the same key, and take the others' place.
  const fault = describeExit(exit) ?? "printed nothing";
  throw new Refusal("no-identity", `hardware_id_script ${program} ${fault}`);
}

/** The fields of a registration, but for the secret and the management address. */
export async function registrationFacts(
  session: Session,
  settings: ControllerSettings,
): Promise<Record<string, string | undefined>> {
  const { world } = session;
  const mac = registrationMac(world, settings.mac_interface);
  const hardwareId = await readHardwareId(session, settings.hardware_id_script);
  const base = (settings.hardware_id_key ? hardwareId : undefined) ?? mac;
  return {
    name: deviceName(
      readHostname((path) => world.files.read(path)),
      settings.default_hostname,
      mac,
    ),
    mac_address: mac,
    key: settings.consistent_key ? deviceKey(base, settings.shared_secret ?? "") : undefined,
    hardware_id: hardwareId,
    tags: settings.tags.join(" "),
    ...(await describeBoard(world)),
  };
}
