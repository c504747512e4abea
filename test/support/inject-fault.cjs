// Loaded with --require, so that the product needs no switch for tests. It numbers the calls that
// change the disk, the ledger's commits among them, and makes one go wrong. DOT_TEST_FAULT is JSON:
//   { log }              append each call's name to this file
//   { at, how: "fail" }  call number `at` fails with EIO; with "break", so does each later one
//   { at, how: "kill" }  SIGKILL, just before it
//   { on, run }          run a shell command just before the first call whose line matches `on`
//   { fileSystem }       statfs reports this type
const { execSync } = require("node:child_process");
const fs = require("node:fs");

const plan = JSON.parse(process.env.DOT_TEST_FAULT);
const log = plan.log && fs.openSync(plan.log, "a");
const CALLS =
  "open writeFile fchmod futimes fsync copyFile chmod mkdir symlink link rename unlink rmdir rm";
let calls = 0;
let isInside = false;

function before(line, code) {
  const number = calls++;
  if (log) fs.writeSync(log, `${line}\n`);
  if (plan.on && new RegExp(plan.on).test(line)) {
    plan.on = undefined;
    execSync(plan.run);
  }
  if (number !== plan.at && !(plan.how === "break" && number > plan.at)) return;
  if (plan.how === "kill") process.kill(process.pid, "SIGKILL");
  throw Object.assign(new Error("injected fault"), { code });
}

for (const name of CALLS.split(" ")) {
  const real = fs[`${name}Sync`];
  fs[`${name}Sync`] = (...args) => {
    const paths = args.slice(0, 2).filter((arg) => /^\//.test(arg) && typeof arg === "string");
    const isReading = name === "open" && (args[1] ?? "r") === "r";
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

if (plan.fileSystem) fs.statfsSync = () => ({ type: plan.fileSystem });
