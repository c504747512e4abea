import { command } from "../src/cli/command.js";
import { Flags, file, json } from "../src/cli/flags.js";
import { historyJson, historyText } from "../src/views/history.js";
import { history } from "../src/workflows/past/history.js";

export default command({
  group: "past",
  summary: "List what a file has held, newest first.",
  description:
    "One timeline: its versions on this host, what happened to it on the others, and the git commits of its source. It outlives deleting or untracking the file.",
  examples: ["dot history ~/.vimrc", "dot history ~/.vimrc --patch"],
  args: { file },
  flags: { patch: Flags.boolean({ summary: "Show each change." }), json },
  async run({ args, flags, open }) {
    const depth = flags.patch ? "patches" : flags.json ? "hashes" : "subjects";
    const found = await history(await open(), args.file, depth);
    return { json: () => historyJson(found), text: () => historyText(found, flags.patch) };
  },
});
