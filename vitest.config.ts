import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

/** With this variable, a test starts that program for every command, and runs none in process. */
const built = {
  DOT_TEST_BIN: process.env.DOT_TEST_BIN ?? fileURLToPath(new URL("bin/dot.js", import.meta.url)),
};

const globalSetup = "test/support/build.ts";

const tier = (name, options = {}) => ({
  extends: true,
  test: { name, include: [`test/${name}/**/*.{test,peer}.ts`], ...options },
});

export default defineConfig({
  test: {
    projects: [
      tier("unit"),
      tier("cli", { globalSetup }),
      tier("slow", { globalSetup, env: built }),
      tier("peers", { globalSetup, env: built }),
    ],
    env: { TZ: "UTC" },
    // A worker loads the source once, and keeps it for all of its test files.
    isolate: false,
    css: true,
    maxWorkers: "100%",
    // The limit only catches a hang.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
