// Loaded with --require: carries out plan.cjs by wrapping the functions of Node and better-sqlite3.
const fs = require("node:fs");
const { fateOf, fileSystem, noteRead } = require("./plan.cjs");

const CALLS =
  "open writeFile fchmod futimes fsync copyFile chmod mkdir symlink link rename unlink rmdir rm";
const FOR_READING = [undefined, "r", fs.constants.O_RDONLY | fs.constants.O_NONBLOCK];
let isInside = false;

function before(line, code) {
  const fate = fateOf(line);
  if (fate === "kill") process.kill(process.pid, "SIGKILL");
  if (fate === "fail") throw Object.assign(new Error("injected fault"), { code });
}

for (const name of CALLS.split(" ")) {
  const real = fs[`${name}Sync`];
  fs[`${name}Sync`] = (...args) => {
    const paths = args.slice(0, 2).filter((arg) => /^\//.test(arg) && typeof arg === "string");
    const isReading = name === "open" && FOR_READING.includes(args[1]);
    if (isReading) noteRead(args[0]);
    if (isInside || isReading || /\/dist\/cache/.test(paths[0])) return real(...args);
    isInside = true;
    try {
      before([name, ...paths].join(" "), "EIO");
      return real(...args);
    } finally {
      isInside = false;
    }
  };
}

const { readFileSync } = fs;
fs.readFileSync = (path, ...rest) => {
  noteRead(path);
  return readFileSync(path, ...rest);
};

const { Statement } = require("better-sqlite3/build/Release/better_sqlite3.node");
const { run } = Statement.prototype;
let wroteOperation = false;
Statement.prototype.run = function (...args) {
  // Whether the stat cache gets a commit of its own depends on timing, so those are not numbered.
  wroteOperation ||= /"changes"|"operation_log"|update blobs|into versions/.test(this.source);
  if (this.source === "COMMIT" && wroteOperation) {
    wroteOperation = false;
    before("commit", "SQLITE_IOERR");
  }
  return run.apply(this, args);
};

if (fileSystem) fs.statfsSync = () => ({ type: fileSystem });
