// Loads the bundles in dist/ with V8's code cache, which spares compiling them at every start.
// A cache holds the functions that its runs have used, so each command has its own.
const fs = require("node:fs");
const { Script } = require("node:vm");

/** A first run may be an odd one, so a cache goes on growing for a few. Its last byte counts them. */
const LEARNING_RUNS = 3;

const dist = `${__dirname}/../dist`;
const command = /^[a-z]{2,12}$/.test(process.argv[2] ?? "") ? process.argv[2] : "help";
const modules = new Map();
const learning = new Map();

function read(file, encoding) {
  try {
    return fs.readFileSync(file, encoding);
  } catch {
    return undefined;
  }
}

function load(name) {
  if (modules.has(name)) return modules.get(name).exports;
  const filename = `${dist}/${name}`;
  const source = read(filename, "latin1");
  if (source === undefined) {
    console.error("error: dot is not built\nhint: run `npm run build` in its directory");
    process.exit(2);
  }
  const cache = `${dist}/cache/${name}-${command}-${process.version}-${process.arch}`;
  const stored = read(cache);
  const wrapped = `(function(exports,require,module,__filename,__dirname){${source}\n})`;
  const script = new Script(wrapped, { filename, cachedData: stored?.subarray(0, -1) });
  const runs = stored?.at(-1) ?? 0;
  if (runs < LEARNING_RUNS) learning.set(cache, { script, runs });

  const module = { exports: {} };
  modules.set(name, module);
  const requireHere = (id) => (id.startsWith("./") ? load(id.slice(2)) : require(id));
  requireHere.resolve = require.resolve;
  script.runInThisContext()(module.exports, requireHere, module, filename, dist);
  return module.exports;
}

function saveCaches() {
  try {
    // Only the installation's owner writes to it: sudo must not leave root's files in a checkout.
    if (learning.size === 0 || fs.statSync(dist).uid !== process.geteuid()) return;
    fs.mkdirSync(`${dist}/cache`, { recursive: true });
    for (const [cache, { script, runs }] of learning) {
      fs.writeFileSync(
        `${cache}.${process.pid}`,
        Buffer.concat([script.createCachedData(), Buffer.of(runs + 1)]),
      );
      fs.renameSync(`${cache}.${process.pid}`, cache);
    }
  } catch {
    // Without a cache dot only starts more slowly.
  }
}

module.exports = { load, saveCaches };
