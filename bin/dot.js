#!/usr/bin/env node
require("./node-version.js");

const { load, saveCaches } = require("./load.js");

load("main.cjs")
  .main(process.argv.slice(2))
  .then((exit) => {
    saveCaches();
    // All output is written by now, and taking the heap apart in order would only add time.
    process.exit(exit);
  });
