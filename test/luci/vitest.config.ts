import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  root: fileURLToPath(new URL("../..", import.meta.url)),
  test: {
    name: "luci",
    include: ["test/luci/*.test.ts"],
    setupFiles: ["test/lab/exit-on-signals.ts"],
    testTimeout: 90_000,
    hookTimeout: 60_000,
    maxConcurrency: 3,
    maxWorkers: 1,
  },
});
