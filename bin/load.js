// Loads the bundles in dist/ with V8's code cache, which saves compiling them at every start.
// A cache holds the functions that its runs have used, so each command has its own cache.
const fs = require("node:fs");
const { dirname, join } = require("node:path");
const { Script } = require("node:vm");

/** A first run may be unusual, so a cache keeps growing for this many runs. Its last byte counts them. */
const LEARNING_RUNS = 3;

const DIST = join(__dirname, "../dist");
const command = /^[a-z]{2,12}$/.test(process.argv[2] ?? "") ? process.argv[2] : "help";
const learning = new Map();

function read(file, encoding) {
  try {
    return fs.readFileSync(file, encoding);
  } catch {
    return undefined;
  }
}

/** Modules go into Node's own registry, so that a file which oclif loads itself shares them. */
function load(filename) {
  if (require.cache[filename]) return require.cache[filename].exports;
  const source = read(filename, "latin1");
  if (source === undefined) {
    fs.writeSync(2, "error: dot is not built\nhint: run `npm run build` in its directory\n");
    process.exit(2);
  }
  const name = filename.slice(DIST.length + 1).replaceAll("/", "-");
  const cache = `${DIST}/cache/${name}-${command}-${process.version}-${process.arch}`;
  const stored = read(cache);
  const wrapped = `(function(exports,require,module,__filename,__dirname){${source}\n})`;
  const script = new Script(wrapped, { filename, cachedData: stored?.subarray(0, -1) });
  const runs = stored?.at(-1) ?? 0;
  if (runs < LEARNING_RUNS) learning.set(cache, { script, runs });

  const module = { id: filename, filename, loaded: true, exports: {} };
  require.cache[filename] = module;
  const directory = dirname(filename);
  const requireHere = (id) => (id.startsWith(".") ? load(join(directory, id)) : require(id));
  requireHere.resolve = require.resolve;
  script.runInThisContext()(module.exports, requireHere, module, filename, directory);
  return module.exports;
}

function saveCaches() {
  try {
    // Only the installation's owner writes to it: sudo must not leave root's files in a checkout.
    if (learning.size === 0 || fs.statSync(DIST).uid !== process.geteuid()) return;
    fs.mkdirSync(`${DIST}/cache`, { recursive: true });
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

module.exports = { DIST, load, saveCaches };
