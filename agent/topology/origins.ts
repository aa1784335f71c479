/** Fetches a daemon's output from a command, a file, a URL or a port, within a deadline and a size. */
import { encodeText } from "../../ubus-bindings/text.ts";
import { parseUci } from "../../ubus-bindings/uci/parse.ts";
import { explainFailure, serverOf } from "../net/failure.ts";
import { describeExit, findProgram } from "../services/scripts.ts";
import { textOf } from "../settings/option.ts";
import { decodeSavedText } from "../text/saved-text.ts";
import type { Files } from "../world/files.ts";
import type { Trust } from "../world/http.ts";
import { Flag, limited, sleep, unless } from "../world/wait.ts";
import type { World } from "../world/world.ts";
import { isServerStatus } from "./formats/openvpn.ts";
import { unusable } from "./unusable.ts";

/** One of these is set. */
export interface Origin {
  readonly command?: string;
  readonly file?: string;
  readonly url?: string;
  /** A line for a daemon that answers it over plain TCP, and then hangs up. */
  readonly telnet?: readonly [address: string, port: number, line: string];
  /** The status file of the router's one OpenVPN server. */
  readonly openvpn?: true;
}

export interface Reader {
  readonly world: World;
  readonly trust: Trust;
  /** Ends a read at once. */
  readonly stop: Flag;
}

const DEADLINE = 10_000;
/** Also all that is kept of a program's output, so a reading of this size may have been cut. */
const LIMIT = 1024 * 1024;

/** Throws a Refusal or a FileError. */
export async function fetchText(reader: Reader, origin: Origin): Promise<string> {
  const { command, file, url, telnet } = origin;
  const { files } = reader.world;
  if (command) return textFrom(await run(reader, command));
  if (url) return textFrom(await download(reader, url));
  if (telnet) return textFrom(await converse(reader, ...telnet));
  return readFile(files, file ?? findStatusFile(files));
}

function checkSize(size: number): void {
  if (size >= LIMIT) unusable("the reading is over the limit of 1 MiB");
}

function textFrom(bytes: Uint8Array): string {
  checkSize(bytes.length);
  // The server fails on bytes that are not UTF-8.
  return decodeSavedText(bytes).toWellFormed();
}

/** Plain words need no shell. Messages name only the program, since arguments may be secret. */
async function run({ world, stop }: Reader, command: string): Promise<Uint8Array> {
  const isPlain = /^[\w/.-]+(?: [\w /.,:=@+-]*)?$/.test(command);
  const [name = "", ...args] = isPlain ? command.split(/ +/) : ["/bin/sh", "-c", command];
  const program = findProgram(world.files, name) ?? unusable(`${name} is not installed`);
  const task = world.processes.start({ program, args });
  const exit = await unless(stop, limited(world.clock, DEADLINE, task));
  if (exit.kind === "exited" && exit.code === 0) return encodeText(exit.stdout);
  unusable(`${isPlain ? name : "the command"} ${describeExit(exit)}`);
}

async function download({ world, trust, stop }: Reader, url: string): Promise<Uint8Array> {
  const limits = { connectTimeout: DEADLINE, timeout: DEADLINE, maxBytes: LIMIT };
  const result = await unless(stop, world.http.request({ url, trust, fresh: true, ...limits }));
  if (result.kind === "failure") unusable(explainFailure(result, url, world.clock.wall()).message);
  if (result.status !== 200) unusable(`${serverOf(url)} answered with HTTP ${result.status}`);
  return result.body;
}

async function converse(
  { world, stop }: Reader,
  address: string,
  port: number,
  line: string,
): Promise<Uint8Array> {
  const ended = new Flag();
  let answer = new Uint8Array();
  const stream = world.dial?.(address, port, {
    data(bytes): void {
      const longer = new Uint8Array(answer.length + bytes.length);
      longer.set(answer);
      longer.set(bytes, answer.length);
      answer = longer;
      if (answer.length >= LIMIT) ended.set();
    },
    closed: (): void => ended.set(),
  });
  stream?.write(encodeText(`${line}\n`));
  await sleep(world.clock, DEADLINE, ended, stop);
  stream?.close();
  if (ended.isSet && answer.length > 0) return answer;
  unusable(`port ${port} of ${address} gave no whole answer`);
}

function readFile(files: Files, path: string): string {
  const stat = files.stat(path);
  // A pipe or a device might never end.
  if (stat?.kind !== "file") unusable(`${path} is ${stat ? "not a regular file" : "missing"}`);
  checkSize(stat.size);
  return textFrom(files.readBytes(path) ?? new Uint8Array());
}

/** OpenWrt gives each instance, client or server, a file in /var/run unless `status` names one. */
function findStatusFile(files: Files): string {
  const { sections } = parseUci("openvpn", files.read("/etc/config/openvpn") ?? "");
  const candidates = new Set([
    ...sections.map(({ options }) => textOf(options.get("status")).split(" ")[0] ?? ""),
    ...files
      .list("/var/run")
      .filter((name) => /^openvpn\..+\.status$/.test(name))
      .map((name) => `/var/run/${name}`),
  ]);
  const [path, ...others] = [...candidates].filter(
    (path) => path.startsWith("/") && files.stat(path) && isServerStatus(readFile(files, path)),
  );
  if (path && others.length === 0) return path;
  unusable(`${path ? "more than one" : "no"} OpenVPN server has a status file; set option file`);
}
