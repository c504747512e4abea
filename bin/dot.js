#!/usr/bin/env node
const { load, saveCaches } = require("./load.js");

load("main.cjs")
  .main(process.argv.slice(2))
  .then((exit) => {
    process.exitCode = exit;
    saveCaches();
  });
