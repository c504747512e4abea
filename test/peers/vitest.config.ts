import { defineConfig } from "vitest/config";
import base from "../../vitest.config.js";

// The checks that need other programs than Node and git. `.ci/checks` installs those and runs these.
export default defineConfig({ test: { ...base.test, include: ["test/peers/**/*.peer.ts"] } });
