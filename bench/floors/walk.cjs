// The second floor: one lstat for each file in the given trees, which no drift check can avoid.
const { lstatSync, readdirSync } = require("node:fs");

function walk(directory) {
  for (const child of readdirSync(directory, { withFileTypes: true })) {
    const path = `${directory}/${child.name}`;
    if (!child.isDirectory()) lstatSync(path);
    else if (child.name !== ".git") walk(path);
  }
}

for (const root of process.argv.slice(2)) walk(root);
