/** What the kernel has charged a process with, from /proc. */
import { readdirSync, readFileSync } from "node:fs";
import { processField } from "../lab/router/program.ts";

/** Milliseconds in a tick of /proc/PID/stat, the same on every Linux that Node runs on. */
const TICK = 10;

/** Empty once the process has gone. */
function read(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, "utf8");
  } catch {
    return "";
  }
}

function threadsOf(pid: number): string[] {
  try {
    return readdirSync(`/proc/${pid}/task`).map((thread) => `${pid}/task/${thread}`);
  } catch {
    return [];
  }
}

/** The process and its living descendants. */
function family(pid: number): number[] {
  const children = threadsOf(pid).flatMap(
    (thread) => read(`${thread}/children`).match(/\d+/g) ?? [],
  );
  return [pid, ...children.map(Number).flatMap(family)];
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function ownCpu(pid: number): number {
  return (
    sum(threadsOf(pid).map((thread) => Number(read(`${thread}/schedstat`).split(" ")[0]))) / 1e6
  );
}

function endedChildrenCpu(pid: number): number {
  return ((processField(pid, 16) ?? 0) + (processField(pid, 17) ?? 0)) * TICK;
}

/** User plus system milliseconds of a process and all its children, living or ended. */
export function cpuOf(pid: number): number {
  return sum(family(pid).map((member) => ownCpu(member) + endedChildrenCpu(member)));
}

/** Neither it nor any child is running, waiting for a CPU or waiting for the disk. */
export function isAsleep(pid: number): boolean {
  return family(pid).every((member) => /^State:\s+S/m.test(read(`${member}/status`)));
}

function megabytes(path: string, field: string): number {
  const kibibytes = new RegExp(`^${field}:\\s+(\\d+) kB`, "m").exec(read(path))?.[1];
  if (kibibytes === undefined) throw new Error(`/proc/${path} gives no ${field}.`);
  return (Number(kibibytes) * 1024) / 1e6;
}

/** In millions of bytes, with its living children. */
export function pssOf(pid: number): number {
  return sum(family(pid).map((member) => megabytes(`${member}/smaps_rollup`, "Pss")));
}

/** The most that the process has ever had resident, in millions of bytes. */
export function peakOf(pid: number): number {
  return megabytes(`${pid}/status`, "VmHWM");
}
