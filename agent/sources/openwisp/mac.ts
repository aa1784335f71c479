/** The MAC address that a router registers with. Its key is made from it, so it must not vary. */
import { isStorageFault } from "../../problems/explain.ts";
import { Refusal } from "../../problems/problem.ts";
import { REMEMBERED_MAC, STATE_FOLDER } from "../../store/paths.ts";
import { PRIVATE_FILE, saveFile } from "../../store/replace.ts";
import { ensureStateFolder } from "../../store/state-folder.ts";
import { FileError, type Files } from "../../world/files.ts";
import type { World } from "../../world/world.ts";

const DEVICES = "/sys/class/net";
const NET_ADDR_RANDOM = "1";
const IFF_UP = 1;

export interface Candidate {
  readonly name: string;
  /** In upper case with colons, as `ifconfig` prints it. */
  readonly mac: string;
  readonly random: boolean;
  readonly up: boolean;
}

function isMac(text: string): boolean {
  return /^[\dA-F]{2}(?::[\dA-F]{2}){5}$/.test(text) && text !== "00:00:00:00:00:00";
}

function readCandidate(files: Files, name: string): Candidate[] {
  const read = (attribute: string): string =>
    files.read(`${DEVICES}/${name}/${attribute}`)?.trim() ?? "";
  try {
    const mac = read("address").toUpperCase();
    const random = read("addr_assign_type") === NET_ADDR_RANDOM;
    const up = (Number.parseInt(read("flags") || "1", 16) & IFF_UP) !== 0;
    return isMac(mac) ? [{ name, mac, random, up }] : [];
  } catch (error) {
    // A device that is going away, or a file such as bonding_masters.
    if (error instanceof FileError && !isStorageFault(error)) return [];
    throw error;
  }
}

/** `wanted` if it exists, then the devices that are up by name, as openwisp-config would pick. */
export function chooseMac(
  candidates: readonly Candidate[],
  wanted: string,
): { readonly device: Candidate; readonly stable: boolean } | undefined {
  const rank = ({ name, up }: Candidate): number => (name === wanted ? 0 : 2 - Number(up));
  const ranked = candidates
    .filter(({ name }) => name === wanted || !/^(?:lo$|tap\d)/.test(name))
    .sort((a, b) => rank(a) - rank(b));
  // A bridge takes the address of a port, random or not.
  const random = new Set(candidates.flatMap((entry) => (entry.random ? [entry.mac] : [])));
  const stable = ranked.find(({ mac }) => !random.has(mac));
  const device = stable ?? ranked[0];
  return device && { device, stable: stable !== undefined };
}

export function registrationMac({ files, log }: World, wanted: string): string {
  const remembered = files.read(REMEMBERED_MAC)?.trim();
  if (remembered && isMac(remembered)) {
    // The process that wrote it may have died before it could sync.
    files.sync(STATE_FOLDER);
    return remembered;
  }

  const candidates = files.list(DEVICES).flatMap((name) => readCandidate(files, name));
  const choice = chooseMac(candidates, wanted);
  if (!choice) {
    throw new Refusal("no-identity", `neither ${wanted} nor any other device has a MAC address`);
  }
  const { name, mac } = choice.device;
  if (name !== wanted)
    log("info", `${wanted} is missing or has a random MAC, so ${name}'s is used`);
  if (!choice.stable) {
    ensureStateFolder(files);
    saveFile(files, REMEMBERED_MAC, `${mac}\n`, PRIVATE_FILE);
  }
  return mac;
}
