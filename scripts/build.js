// Bundles the program into dist/: main.cjs, a file for each heavy library, and the commands' help.
import { randomUUID } from "node:crypto";
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { root } from "./root.js";

const require = createRequire(import.meta.url);
const dist = join(root, "dist");

/** Libraries that few commands need. Each is read from disk only when it is imported. */
const HEAVY = [
  "@clack/prompts",
  "@oclif/core",
  "@secretlint/secretlint-rule-preset-recommend",
  "age-encryption",
  "cli-table3",
  "csv-stringify/sync",
  "diff",
  "dotenv",
  "minijinja-js",
  "node-diff3",
  "picomatch",
  "smol-toml",
  "yaml",
];

const chunkOf = (name) => `${name.replace("@", "").replaceAll("/", "-")}.cjs`;

const shared = {
  absWorkingDir: root,
  bundle: true,
  format: "cjs",
  platform: "node",
  target: "node20",
  minify: !process.env.DOT_DEBUG,
  legalComments: "eof",
  logLevel: "warning",
  // Code that comes from V8's cache cannot call import(), so it becomes require().
  supported: { "dynamic-import": false },
  external: ["better-sqlite3/build/*", "bindings", "typescript"],
};

function plugin(name, setup) {
  return { name, setup };
}

const heavyApart = plugin("heavy-apart", ({ onResolve }) => {
  onResolve({ filter: /^[^.]/ }, ({ path, importer }) =>
    HEAVY.includes(path) && !importer.includes("node_modules")
      ? { path: `./${chunkOf(path)}`, external: true }
      : undefined,
  );
});

/** `dot:commands` maps each command's name to a function that imports its file. */
const commandTable = plugin("command-table", ({ onResolve, onLoad }) => {
  onResolve({ filter: /^dot:commands$/ }, ({ path }) => ({ path, namespace: "commands" }));
  onLoad({ filter: /.*/, namespace: "commands" }, () => {
    const files = readdirSync(join(root, "commands"), { recursive: true });
    const rows = files
      .filter((file) => file.endsWith(".ts"))
      .map((file) => [file.replace(/(\/index)?\.ts$/, "").replace("/", " "), file])
      .map(([id, file]) => `"${id}": () => import("./commands/${file}")`);
    return { contents: `export default {${rows.sort()}}`, resolveDir: root };
  });
});

/** oclif's parser imports its help, prompts and logging, and uses them only to report a fault. */
const parserAlone = plugin("parser-alone", ({ onResolve, onLoad }) => {
  const onlyForFaults = /\/(errors|help|ux|logger|fs|cache)$|^node:(readline|url|os)$/;
  onResolve({ filter: onlyForFaults }, ({ path, importer, resolveDir, namespace }) =>
    namespace === "file" &&
    /@oclif\/core\/lib\/(parser\/(index|parse|validate)|flags|args)/.test(importer)
      ? {
          path: join(resolveDir, `${path}?lazy`),
          namespace: "lazy",
          pluginData: { path, resolveDir },
        }
      : undefined,
  );
  onLoad({ filter: /.*/, namespace: "lazy" }, ({ pluginData: { path, resolveDir } }) => ({
    contents: `module.exports = new Proxy({}, { get: (_, key) => {
      if (key === "__esModule") return true;
      const real = require("${path}");
      return key === "default" && !real.__esModule ? real : real[key];
    } })`,
    resolveDir,
  }));
});

const clientScripts = plugin("client-scripts", ({ onLoad }) => {
  onLoad({ filter: /\.client\.js$/ }, ({ path }) => ({
    contents: readFileSync(path),
    loader: "text",
  }));
});

rmSync(dist, { recursive: true, force: true });
await Promise.all([
  build({
    ...shared,
    entryPoints: ["src/cli/main.ts"],
    outfile: "dist/main.cjs",
    define: { BUILD_ID: JSON.stringify(randomUUID()) },
    loader: { ".css": "text", ".html": "text" },
    plugins: [commandTable, heavyApart, parserAlone, clientScripts],
  }),
  ...HEAVY.map((name) =>
    build({
      ...shared,
      stdin: { contents: `module.exports = require("${name}")`, resolveDir: root },
      outfile: join("dist", chunkOf(name)),
    }),
  ),
]);

// Plain ASCII is read and held at one byte a character, and bin/load.js counts on it.
for (const name of readdirSync(dist)) {
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const code = readFileSync(join(dist, name), "utf8");
  writeFileSync(join(dist, name), code.replace(/[\u0080-\uffff]/g, escaped));
}

const wasm = "minijinja_js_bg.wasm";
copyFileSync(join(root, "node_modules/minijinja-js/dist/node", wasm), join(dist, wasm));

const { describeCommands } = require(join(dist, "main.cjs"));
writeFileSync(join(dist, "commands.json"), JSON.stringify(await describeCommands()));
