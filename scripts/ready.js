// Makes a checkout ready to run: installs what is missing, and builds what is stale.
// It runs before the install, so it and the files that it imports are JavaScript.
import "../bin/node-version.js";
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { root } from "./root.js";

const INPUTS = ["src", "commands", "migrations", "scripts", "package.json"];

const readJson = (...names) => JSON.parse(readFileSync(join(root, ...names), "utf8"));

function isInstalled() {
  const { dependencies, devDependencies } = readJson("package.json");
  const locked = existsSync(join(root, "package-lock.json"))
    ? readJson("package-lock.json").packages
    : {};
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const folder = `node_modules/${name}`;
    if (!existsSync(join(root, folder, "package.json"))) return false;
    return !locked[folder] || locked[folder].version === readJson(folder, "package.json").version;
  });
}

function newest(path) {
  const stats = statSync(path);
  const children = stats.isDirectory() ? readdirSync(path) : [];
  return Math.max(stats.mtimeMs, ...children.map((name) => newest(join(path, name))));
}

function isBuilt() {
  const built = statSync(join(root, "oclif.manifest.json"), { throwIfNoEntry: false });
  if (!existsSync(join(root, "dist"))) return false;
  return built !== undefined && INPUTS.every((input) => newest(join(root, input)) <= built.mtimeMs);
}

/** Its output goes to stderr: stdout belongs to the command that the user asked for. */
function run(program, args, env = {}) {
  const options = { cwd: root, stdio: ["ignore", 2, 2], env: { ...process.env, ...env } };
  const { status } = spawnSync(program, args, options);
  if (status !== 0) process.exit(status ?? 2);
}

// For a git URL, npm would link the global package to a temporary clone, and then delete that.
const { npm_config_global: isGlobal, npm_config_install_links: makesCopies } = process.env;
if (/\/_cacache\/tmp\/git-clone/.test(root) && isGlobal === "true" && makesCopies !== "true") {
  console.error("error: npm cannot install a git URL globally without --install-links");
  console.error("hint: run the same command with that flag");
  process.exit(2);
}

if (!isInstalled()) {
  console.error(
    "Installing dependencies. SQLite may have to be compiled, which takes two minutes.",
  );
  // With the headers that came with Node, compiling needs no download.
  const prefix = dirname(dirname(process.execPath));
  const headers = existsSync(join(prefix, "include/node/node.h")) && { npm_config_nodedir: prefix };
  // An outer `npm install --global` or `npm pack --dry-run` must not carry over to this one.
  const flags = ["--include=dev", "--global=false", "--location=project", "--dry-run=false"];
  run("npm", ["ci", ...flags, "--prefix", root, "--no-audit", "--no-fund"], headers || {});
}
const needsBuild = !process.env.DOT_SKIP_BUILD && !isBuilt();
if (needsBuild) run(process.execPath, ["--import", "tsx", "scripts/build.ts"]);
