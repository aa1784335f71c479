import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

/** See test/lab/lazy-imports.ts. */
const lazyImports = {
  name: "lazy-imports",
  transform: (code: string, id: string) =>
    id.startsWith(fileURLToPath(new URL("agent/", import.meta.url)))
      ? { code: code.replace(/\bimport\("[^"]+"\)/g, "globalThis.inTurn($&)"), map: null }
      : undefined,
};

export default defineConfig({
  test: {
    // Half of the time goes on waiting for real timers, so more workers than cores pay.
    maxWorkers: availableParallelism() + 1,
    projects: [
      {
        plugins: [lazyImports],
        test: {
          name: "unit",
          setupFiles: ["test/lab/lazy-imports.ts"],
          include: ["test/**/*.test.ts"],
          exclude: [
            "test/e2e/**",
            "test/luci/**",
            "test/openwisp/**",
            "test/packages/**",
            "test/proof/program/**",
          ],
          // A file's first test or hook also loads the agent, which takes long on a slow machine.
          testTimeout: 180_000,
          hookTimeout: 180_000,
        },
      },
      {
        // These drive dist/belay and mostly wait on its timers, so they run side by side.
        test: {
          name: "e2e",
          include: ["test/e2e/**/*.test.ts"],
          testTimeout: 90_000,
          hookTimeout: 30_000,
          maxConcurrency: 6,
          setupFiles: ["test/lab/exit-on-signals.ts"],
        },
      },
    ],
  },
});
