#!/usr/bin/env node
require("./node-version.js");

const { existsSync } = require("node:fs");
const { findCommand } = require("./find-command.js");
const { DIST, load, saveCaches } = require("./load.js");

// The fast path: a known command runs without oclif first loading the list of all commands.
const found = findCommand(process.argv.slice(2), (file) =>
  existsSync(`${DIST}/commands/${file}.cjs`),
);
const { main } = withoutStreams(() => load(`${DIST}/cli/main.cjs`));
const known = found && {
  id: found.id,
  command: load(`${DIST}/commands/${found.file}.cjs`).default,
};

main(known).then((exit) => {
  saveCaches();
  // All output has been written, and an orderly shutdown would only add time.
  process.exit(exit);
});

/**
 * Importing oclif touches `process.stdout` and `process.stderr`, which makes Node load its streams.
 * dot writes to the file descriptors, so stand-ins serve for the duration of the import.
 */
function withoutStreams(work) {
  const { stdout, stderr } = Object.getOwnPropertyDescriptors(process);
  const standIn = { value: { on() {} }, configurable: true };
  Object.defineProperties(process, { stdout: standIn, stderr: standIn });
  try {
    return work();
  } finally {
    Object.defineProperties(process, { stdout, stderr });
  }
}
