/** Runs functions inside the real host, each in a process and a sandbox of its own. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import type { Launch, World } from "../../../agent/world/world.ts";
import { bundle } from "../../../packaging/build/bundle.ts";
import { PROJECT } from "../../../packaging/build/folders.ts";

export interface Tools extends World {
  launch: Launch;
  TextDecoder: typeof TextDecoder;
  TextEncoder: typeof TextEncoder;
  sleep(milliseconds: number): Promise<void>;
  /** The code, or else the name, of what `act` throws. */
  codeOf(act: () => unknown): string;
}

/** It travels as source text, so it can use only its arguments. */
export type Script<Input> = (tools: Tools, input: Input) => unknown;

export interface Options {
  env?: NodeJS.ProcessEnv;
  /** Words to put before the program. */
  wrapper?: string[];
}

export const HOST = process.env.BELAY_PROGRAM || join(PROJECT, "dist/belay");

/** Removed when the test ends. Contents that begin with `#!` are made executable. */
export function sandbox(files: Record<string, string | Uint8Array> = {}): string {
  const root = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "belay-host-")));
  onTestFinished(() => fs.rmSync(root, { recursive: true, force: true }));
  for (const [path, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true });
    const executable = typeof content === "string" && content.startsWith("#!");
    fs.writeFileSync(join(root, path), content, { mode: executable ? 0o755 : 0o644 });
  }
  return root;
}

/** Puts the host in `folder`, with the bundle of `entry` beside it. */
export async function install(folder: string, entry: string): Promise<string> {
  fs.copyFileSync(HOST, join(folder, "belay"));
  fs.writeFileSync(join(folder, "belay.js"), await bundle(entry));
  return join(folder, "belay");
}

export function launchProgram(words: string[], env?: NodeJS.ProcessEnv) {
  const [program, ...args] = words;
  const child = spawn(program, args, { env });
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  const ended = once(child, "close").then(([code]) => ({ code, ...output }));
  return { child, output, ended };
}

/** Call once, at the top of a test file. */
export function useHost() {
  let folder: string;
  let program: string;
  beforeAll(async () => {
    folder = fs.mkdtempSync(join(tmpdir(), "belay-driver-"));
    program = await install(folder, join(PROJECT, "test/agent/host/driver.ts"));
  }, 60_000);
  afterAll(() => fs.rmSync(folder, { recursive: true, force: true }));

  function start<Input>(root: string, script: Script<Input>, input?: Input, options: Options = {}) {
    const args = [root, String(script), JSON.stringify(input ?? null)];
    return launchProgram([...(options.wrapper ?? []), program, ...args], options.env);
  }

  /** Gives what the script returns, and expects it to log nothing. */
  async function run<Input>(root: string, script: Script<Input>, input?: Input, options?: Options) {
    const { code, stdout, stderr } = await start(root, script, input, options).ended;
    expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
    return stdout === "" ? undefined : JSON.parse(stdout);
  }

  return { start, run };
}
