/** Runs a server program on a loopback port for the length of a test run. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

export interface ServiceOptions {
  program: string;
  args: string[];
  env: NodeJS.ProcessEnv;
  /** The file that takes its output. */
  log: string;
  /** Answers with a 2xx status once the service is up. */
  readyUrl: string;
}

export interface Service {
  stop(): Promise<void>;
}

const START_TIMEOUT_MS = 120_000;

/** Resolves once the service answers; otherwise stops it and fails with its output. */
export async function startService(options: ServiceOptions): Promise<Service> {
  const { program, args, env, log, readyUrl } = options;
  const output = openSync(log, "a");
  const child = spawn(program, args, { env, stdio: ["ignore", output, output] });
  closeSync(output);
  await once(child, "spawn");
  const exited = once(child, "exit");
  // Its data is thrown away, so there is nothing for a gentler signal to save.
  const kill = (): void => void child.kill("SIGKILL");
  process.prependOnceListener("exit", kill);
  const stop = async (): Promise<void> => {
    process.off("exit", kill);
    kill();
    await exited;
  };

  const deadline = Date.now() + START_TIMEOUT_MS;
  while (child.exitCode === null && child.signalCode === null && Date.now() < deadline) {
    const signal = AbortSignal.timeout(START_TIMEOUT_MS);
    const reply = await fetch(readyUrl, { signal }).catch(() => undefined);
    await reply?.body?.cancel();
    if (reply?.ok) return { stop };
    if (reply) break;
    await sleep(100);
  }
  await stop();
  throw new Error(`${program} did not come up. Its output:\n${readFileSync(log, "utf8")}`);
}

/** A loopback port that was free a moment ago. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}
