import type { Stream, StreamEvents, Ubus } from "../../ubus-bindings/ubus/bus.ts";
import type { Clock } from "./clock.ts";
import type { Files } from "./files.ts";
import type { Http } from "./http.ts";
import type { Netlink } from "./netlink.ts";
import type { Processes } from "./processes.ts";

export type LogLevel = "error" | "warning" | "info" | "debug";

/** Takes one line. */
export type Log = (level: LogLevel, message: string) => void;

/** An address that the kernel has on a network device. */
export interface DeviceAddress {
  readonly device: string;
  readonly family: "ipv4" | "ipv6";
  /** Bare: no zone, no prefix length. */
  readonly address: string;
  readonly prefix: number;
}

/** Everything outside the program. The host supplies the real one; tests supply a simulation. */
export interface World {
  readonly files: Files;
  readonly clock: Clock;
  readonly http: Http;
  readonly processes: Processes;
  readonly ubus: Ubus;
  readonly log: Log;
  /** From 0 up to 1, and different on routers that start at the same instant. */
  random(): number;
  /** 64 bytes from the kernel that are fit for a key, as `random` is not. */
  entropy?(): Uint8Array;
  addresses(): DeviceAddress[];
  /** Under `--root`, where `addresses` are still those of the machine. */
  readonly sandboxed?: boolean;
  /** Absent under a root, where the kernel is not the router's. */
  readonly netlink?: Netlink | undefined;
  /** A TCP connection to an IP address. A failure throws, or closes the stream. */
  dial?(address: string, port: number, events: StreamEvents): Stream;
  /** Gives back the memory that finished work has left. Cheap when there is none. */
  releaseMemory?(): void;
}

/** The caller of a command. */
export interface Terminal {
  /** Both write the text exactly, adding no newline. */
  out(text: string): void;
  err(text: string): void;
  /** Whether standard output is a terminal. */
  readonly interactive: boolean;
  /** Standard input to its end, or until there are `enough` bytes. */
  read?(enough: number): Promise<Uint8Array>;
}

/** What the host hands to the program. */
export interface Launch {
  /** What the program was called by, without its folder. */
  readonly name?: string;
  /** Without the program's name. */
  readonly args: readonly string[];
  readonly terminal: Terminal;
  readonly version: string;
  env(name: string): string | undefined;
  /** Opens the router under `root`, a folder of the caller's; without one, this machine. */
  open(root: string | undefined): World;
  /** Adds these words to this process's line in `ps`. */
  setTitle(words: string): void;
}
