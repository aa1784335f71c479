import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  root: fileURLToPath(new URL("../../..", import.meta.url)),
  test: {
    name: "faults",
    include: ["test/proof/program/**/*.test.ts"],
    setupFiles: ["test/lab/exit-on-signals.ts"],
    reporters: ["verbose"],
    testTimeout: 120_000,
    // Most of a case is spent waiting on belay's timers.
    maxConcurrency: 12,
  },
});
