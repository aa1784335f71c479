import {
  deviceStatus,
  interfaceDump,
  type NetworkDevice,
  type NetworkInterface,
  type SystemBoard,
  type SystemInfo,
  systemBoard,
  systemInfo,
} from "../../ubus-bindings/ubus/calls.ts";
import type { UciSection } from "../../ubus-bindings/uci/model.ts";
import { readPackage } from "../router/packages.ts";
import type { World } from "../world/world.ts";
import { ask } from "./ask.ts";
import { type Mounts, parseMounts } from "./mounts.ts";

/**
 * What the collectors of one sample share. Nothing here fails: a source that is missing, broken
 * or late reads as empty.
 */
export interface Sources {
  readonly world: World;
  readonly board: Promise<Partial<SystemBoard>>;
  readonly info: Promise<Partial<SystemInfo>>;
  readonly interfaces: Promise<NetworkInterface[]>;
  readonly devices: Promise<Map<string, NetworkDevice>>;
  /** A small file of /proc or /sys, trimmed. */
  read(path: string): string;
  /** At least so many bytes of a file, if it has them. */
  readStart(path: string, enough: number): string | undefined;
  list(folder: string): string[];
  /** Of a committed UCI package. */
  sections(name: string): readonly UciSection[];
  mounts(): Mounts;
}

/** Starts the ubus calls, all at once. */
export function openSources(world: World): Sources {
  const { files } = world;
  const read = (path: string): string => orNothing(() => files.read(path))?.trim() ?? "";
  const packages = new Map<string, readonly UciSection[]>();
  let mounts: Mounts | undefined;
  return {
    world,
    board: ask(world, systemBoard).then((reply) => reply ?? {}),
    info: ask(world, systemInfo).then((reply) => reply ?? {}),
    interfaces: ask(world, interfaceDump).then((reply) => reply ?? []),
    devices: ask(world, deviceStatus).then((reply) => reply ?? new Map()),
    read,
    readStart: (path, enough) => orNothing(() => files.read(path, enough)),
    sections(name): readonly UciSection[] {
      const sections =
        packages.get(name) ?? orNothing(() => readPackage(files, name))?.sections ?? [];
      packages.set(name, sections);
      return sections;
    },
    mounts: () => (mounts ??= parseMounts(read("/proc/mounts"))),
    list: (folder) => orNothing(() => files.list(folder)) ?? [],
  };
}

/** For reads that fail in normal life, such as the speed of a device without a link. */
export function orNothing<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
