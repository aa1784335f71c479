import { spawn } from "node:child_process";

export function progress(message: string): void {
  console.error(`build: ${message}`);
}

export function kilobytes(bytes: number): string {
  return `${Math.round(bytes / 1000)} kB`;
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export interface RunOptions {
  readonly cwd?: string;
  readonly input?: string;
}

/** Runs a program without a shell and gives its output. A failure carries what it printed. */
export function run(command: readonly string[], options: RunOptions = {}): Promise<string> {
  const [program = "", ...args] = command;
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { cwd: options.cwd });
    let stdout = "";
    let stderr = "";
    child.stdout.setEncoding("utf8").on("data", (text) => {
      stdout += text;
    });
    child.stderr.setEncoding("utf8").on("data", (text) => {
      stderr += text;
    });
    // A program that ends without reading its input is judged by its exit code alone.
    child.stdin.on("error", () => {}).end(options.input);
    child.on("error", (error) => reject(new Error(`cannot run ${program}: ${error.message}`)));
    child.on("close", (code) => {
      if (code === 0) resolve(stdout);
      else reject(new Error(`${program} failed:\n${(stderr || stdout).trimEnd()}`));
    });
  });
}
