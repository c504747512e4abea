// Bundles the program into dist/, in chunks that a command reads only if it needs them.
import { randomUUID } from "node:crypto";
import { copyFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "rolldown";
import { asciiOnly, assetsAsText, commandTable, parserAlone } from "./plugins.js";
import { root } from "./root.js";

const dist = join(root, "dist");

/** What the daily commands share comes in a few large files: each takes along what it imports. */
const GROUPS = {
  start: /src\/(cli\/command|views\/reporter|ledger\/errors)\.ts$/,
  session: /src\/cli\/(run|flags)\.ts$/,
  survey: /src\/(workflows\/survey\/survey|views\/table|layouts\/mirror\/(index|read))\.ts$/,
  operate: /src\/(workflows\/operate\/(operate|deploy)|views\/result)\.ts$/,
  git: /src\/git\/status\.ts$/,
  drift: /commands\/drift\.ts$/,
  history: /commands\/history\.ts$/,
  track: /commands\/track\.ts$/,
  yaml: /src\/content\/yaml\.ts$/,
  editor: /src\/layouts\/mirror\/editor\.ts$/,
};

rmSync(dist, { recursive: true, force: true });
await build({
  cwd: root,
  input: { main: "src/cli/main.ts" },
  platform: "node",
  external: ["@oclif/core", "bindings", /^better-sqlite3\/build\//],
  plugins: [commandTable, parserAlone, assetsAsText, asciiOnly],
  transform: { target: "node20", define: { BUILD_ID: JSON.stringify(randomUUID()) } },
  checks: { ineffectiveDynamicImport: false, pluginTimings: false },
  preserveEntrySignatures: "allow-extension",
  output: {
    dir: dist,
    format: "cjs",
    entryFileNames: "[name].cjs",
    chunkFileNames: "[name].cjs",
    minify: !process.env.DOT_DEBUG,
    // Code that comes from V8's cache cannot call import(), so it becomes require().
    dynamicImportInCjs: false,
    codeSplitting: {
      groups: Object.entries(GROUPS).map(([name, test], rank) => ({ name, test, priority: -rank })),
    },
  },
});

const wasm = "minijinja_js_bg.wasm";
copyFileSync(join(root, "node_modules/minijinja-js/dist/node", wasm), join(dist, wasm));

const { describeCommands } = createRequire(import.meta.url)(join(dist, "main.cjs"));
writeFileSync(join(dist, "commands.json"), JSON.stringify(await describeCommands()));
