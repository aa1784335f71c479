/** What ModemManager knows. Loaded only on a router that has a modem. */
import type { UbusValue } from "../../ubus-bindings/ubus/bus.ts";
import type { NetworkInterface } from "../../ubus-bindings/ubus/calls.ts";
import { listOf, mapOf, record, text } from "../../ubus-bindings/ubus/shape.ts";
import { findProgram } from "../services/scripts.ts";
import { limited } from "../world/wait.ts";
import type { World } from "../world/world.ts";
import type { Mobile } from "./model.ts";
import { orNothing, type Sources } from "./sources.ts";
import { tidyText } from "./values.ts";

/** With netifd's answer before it, this still ends within the collector's deadline. */
const MMCLI_DEADLINE = 2800;
const TECHNOLOGIES = ["gsm", "cdma1x", "evdo", "umts", "lte", "5g"];
/** Some modems give -32768 or -3276.8 for a value that they lack. */
const MEASUREMENT = /^-?\d{1,3}(?:\.\d+)?$/;

/** mmcli prints `--` for what it does not know. */
function known(value: UbusValue | undefined): string {
  return value === "--" ? "" : (tidyText(text(value)) ?? "");
}

const statusReply = record({
  modem: record({
    "3gpp": record({ imei: known, "operator-code": known, "operator-name": known }),
    generic: record({
      manufacturer: known,
      model: known,
      state: known,
      "power-state": known,
      ports: listOf(text),
    }),
  }),
});
const signalReply = record({ modem: record({ signal: mapOf(mapOf(known)) }) });

/** By network device. The server takes no modem without an operator, so none such is given. */
export async function collectModems(
  sources: Sources,
  interfaces: readonly NetworkInterface[],
): Promise<Map<string, Mobile>> {
  const modems = new Map<string, Mobile>();
  async function add({ interface: name, l3_device }: NetworkInterface): Promise<void> {
    const section = sources.sections("network").find((candidate) => candidate.name === name);
    const id = section?.options.get("device");
    if (typeof id !== "string") return;
    const [status, signal] = await Promise.all([
      mmcli(sources.world, id),
      mmcli(sources.world, id, "--signal-get"),
    ]);
    const { generic, "3gpp": network } = statusReply(status).modem;
    // netifd names the device only while it is connected.
    const device = l3_device ?? generic.ports.find((port) => port.endsWith("(net)"))?.split(" ")[0];
    if (!device || !network["operator-code"]) return;
    modems.set(device, {
      imei: network.imei,
      operator_code: network["operator-code"],
      operator_name: network["operator-name"],
      connection_status: generic.state,
      power_status: generic["power-state"],
      manufacturer: generic.manufacturer,
      model: generic.model,
      signal: signalOf(signal),
    });
  }
  await Promise.all(interfaces.map(add));
  return modems;
}

function signalOf(reply: UbusValue | undefined): Mobile["signal"] {
  const { signal } = signalReply(reply).modem;
  const inUse = TECHNOLOGIES.flatMap((technology) => {
    const values = [...(signal.get(technology) ?? [])]
      .filter(([, value]) => MEASUREMENT.test(value))
      .map(([measure, value]) => [measure, Number(value)]);
    return values.length > 0 ? [[technology, Object.fromEntries(values)]] : [];
  });
  return inUse.length > 0 ? Object.fromEntries(inUse) : undefined;
}

async function mmcli(world: World, id: string, ...more: string[]): Promise<UbusValue | undefined> {
  const program = findProgram(world.files, "mmcli");
  if (!program) return undefined;
  const task = world.processes.start({ program, args: ["--output-json", "-m", id, ...more] });
  const exit = await limited(world.clock, MMCLI_DEADLINE, task).result;
  return exit.kind === "exited" ? orNothing(() => JSON.parse(exit.stdout)) : undefined;
}
