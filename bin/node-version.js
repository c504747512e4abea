// Stops a Node that is too old, before it meets code that it cannot parse. Keep the syntax here old.
const NEEDED = [20, 19];

const found = process.versions.node.split(".").map(Number);
if (found[0] < NEEDED[0] || (found[0] === NEEDED[0] && found[1] < NEEDED[1])) {
  const error = {
    code: "old-node",
    message: `dot needs Node ${NEEDED.join(".")} or later, and ${process.execPath} is ${process.versions.node}`,
    hint: "install a newer Node from https://nodejs.org, then install dot again with it",
  };
  if (process.argv.indexOf("--json") > 0) console.log(JSON.stringify({ error }, null, 2));
  else console.error(`error: ${error.message}\nhint: ${error.hint}`);
  process.exit(2);
}
