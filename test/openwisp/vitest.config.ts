import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  root: fileURLToPath(new URL("../..", import.meta.url)),
  test: {
    name: "openwisp",
    include: ["test/openwisp/**/*.test.ts"],
    globalSetup: ["test/openwisp/server/global-setup.ts"],
    setupFiles: ["test/lab/exit-on-signals.ts"],
    reporters: ["verbose"],
    testTimeout: 120_000,
    hookTimeout: 60_000,
    // The server answers one request at a time; more routers would only queue.
    maxConcurrency: 3,
    maxWorkers: 2,
  },
});
