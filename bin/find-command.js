/**
 * The command that a line starts with, as its id and its file in `commands/` without the extension.
 * Undefined for a line that needs oclif: one with no known command, or one that asks for help.
 */
function findCommand(argv, hasFile) {
  const flags = argv.includes("--") ? argv.slice(0, argv.indexOf("--")) : argv;
  // In `dot git log -h`, the help that is asked for is git's.
  const own = argv[0] === "git" ? flags.slice(0, 2) : flags;
  if (own.includes("--help") || own.includes("-h")) return undefined;
  for (const words of [argv.slice(0, 2), argv.slice(0, 1)]) {
    if (!words.every((word) => /^[a-z][a-z-]*$/.test(word) && word !== "index")) continue;
    const file = [words.join("/"), `${words.join("/")}/index`].find(hasFile);
    if (file) return { id: words.join(":"), file };
  }
  return undefined;
}

module.exports = { findCommand };
