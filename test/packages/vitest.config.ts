import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

// For one unpacked package, which run.ts names in the environment.
export default defineConfig({
  root: fileURLToPath(new URL("../..", import.meta.url)),
  test: {
    name: "packages",
    // The host's tests of HTTP cover trust settings and stuck DNS, which depend on the libcurl.
    include: ["test/packages/*.test.ts", "test/agent/host/http.test.ts"],
    setupFiles: ["test/lab/exit-on-signals.ts"],
    testTimeout: 180_000,
    hookTimeout: 60_000,
    maxConcurrency: 2,
    maxWorkers: 2,
  },
});
