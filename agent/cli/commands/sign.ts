import { writeUci } from "../../../ubus-bindings/uci/write.ts";
import { momentOf } from "../../declared/moment.ts";
import { callerBytes, inputName } from "../../input/read.ts";
import type { Target } from "../../plan/target.ts";
import { Refusal } from "../../problems/problem.ts";
import { readHostname } from "../../router/hostname.ts";
import { readWishes } from "../../software/plan.ts";
import { ANY_DEVICE, macIn, readAddress } from "../../sources/static/address.ts";
import { readSignedInput } from "../../sources/static/document.ts";
import { LARGEST_DOCUMENT } from "../../sources/static/fetch.ts";
import { saveFile } from "../../store/replace.ts";
import { oneLine } from "../../text/cut.ts";
import { formatSignature, parseSecretKey } from "../../usign/formats.ts";
import { readKeyFile } from "../../usign/key-file.ts";
import { sign } from "../../usign/signing.ts";
import { type Invocation, UsageError } from "../command.ts";

/** A router that is known by its name alone stops matching the list once it is renamed. */
function renameWarning({ packages }: Target, devices: readonly string[]): string[] {
  const system = packages.get("system");
  const hostname = readHostname(() => system && writeUci(system.uci));
  const stays = (device: string): boolean =>
    device === ANY_DEVICE || !!macIn(device) || device.toLowerCase() === hostname.toLowerCase();
  if (!hostname || devices.some(stays)) return [];
  return [`the document renames the router, so later ones must have ${hostname} in belay.devices`];
}

export async function run(invocation: Invocation): Promise<number> {
  const { launch, world, flags, print } = invocation;
  const [file = ""] = invocation.operands;
  const keyPath = flags.get("key")?.at(-1);
  if (keyPath === undefined) throw new UsageError("sign needs --key with the secret key's file");
  if (file === "-") throw new UsageError("sign needs a file, to write FILE.sig beside it");
  const { files } = launch.open(undefined);
  const key = readKeyFile(files, keyPath, parseSecretKey);
  const name = inputName(file);
  const bytes = await callerBytes(invocation, file);
  if (bytes.length > LARGEST_DOCUMENT) {
    throw new Refusal("over-limit", `${name} is too large: a router fetches at most 1 MiB`);
  }
  const { serial, devices } = readAddress(bytes, name);
  const { target, belay } = readSignedInput(bytes, name);
  momentOf(belay, world.clock.wall());
  readWishes(belay.software ?? {});
  for (const warning of [...(target.warnings ?? []), ...renameWarning(target, devices)]) {
    launch.terminal.err(`belay: warning: ${oneLine(warning)}\n`);
  }
  const signature = `${file}.sig`;
  saveFile(files, files.resolve(signature), formatSignature(sign(bytes, key)), { mode: 0o644 });
  print(
    { signature, key: key.id, serial, devices },
    `Signed serial ${serial} for ${oneLine(devices.join(", "))}. Upload ${file} and ${signature} unchanged.\n`,
  );
  return 0;
}
