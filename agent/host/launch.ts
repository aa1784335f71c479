import host from "belay:host";
import { decodeText, encodeText } from "../../ubus-bindings/text.ts";
import { UbusClient } from "../../ubus-bindings/ubus/client.ts";
import { shortcuts } from "../world/shortcuts.ts";
import type { Launch, World } from "../world/world.ts";
import { ChildOutput } from "./child-output.ts";
import { clock } from "./clock.ts";
import { env } from "./environment.ts";
import { HostFiles } from "./files.ts";
import { releaseMemory } from "./heap.ts";
import { HostHttp } from "./http.ts";
import { openLog, stderrLog } from "./log.ts";
import { netlink } from "./netlink.ts";
import { HostProcesses } from "./processes.ts";
import { Root } from "./root.ts";
import { dial } from "./stream.ts";
import { finishOutput, terminal } from "./terminal.ts";
import { ubusTransport } from "./ubus-transport.ts";
import { describeUncaught, logUncaughtTo, watchUncaught } from "./uncaught.ts";

let sandboxed = false;

function open(folder: string | undefined): World {
  const root = new Root(folder);
  const files = new HostFiles(root);
  const log = openLog(root);
  // A sandboxed command may open the machine too, for its caller's files, but must not log there.
  if (!sandboxed) logUncaughtTo(log);
  sandboxed ||= root.folder !== undefined;
  return {
    files,
    clock,
    http: new HostHttp(root, files),
    processes: new HostProcesses(root),
    ubus: new UbusClient(ubusTransport(root), (error) => log("warning", error.message)),
    log,
    random: host.random,
    entropy: host.entropy,
    addresses: host.addresses,
    sandboxed: root.folder !== undefined,
    netlink: root.folder === undefined ? netlink : undefined,
    dial,
    releaseMemory,
  };
}

const [called = "", ...args] = host.argv().map(decodeText);

const launch: Launch = {
  name: called.slice(called.lastIndexOf("/") + 1),
  args,
  terminal,
  version: BELAY_VERSION,
  env,
  open,
  setTitle: (words): void => host.setTitle(encodeText(words)),
};

/** Runs the program, then exits with the code that it gives, whatever else is still under way. */
export async function run(main: (launch: Launch) => Promise<number>): Promise<never> {
  watchUncaught();
  shortcuts.md5 = host.md5;
  shortcuts.crc32 = host.crc32;
  let code = 1;
  try {
    code = await main(launch);
  } catch (error) {
    stderrLog("error", describeUncaught(error));
  }
  try {
    if (!finishOutput()) code ||= 1;
    ChildOutput.handOver();
  } finally {
    host.exit(code);
  }
}
