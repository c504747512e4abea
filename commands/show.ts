import { command } from "../src/cli/command.js";
import { Flags, file, json } from "../src/cli/flags.js";
import { shownJson, shownText } from "../src/views/history.js";
import { show } from "../src/workflows/past/show.js";

export default command({
  group: "past",
  summary: "Print a version of a file.",
  description: "Without --at, the last one that had content. A secret is printed as it is.",
  examples: [
    "dot show ~/.vimrc --at 2",
    "dot show ~/.vimrc --at 3d",
    "dot show ~/.vimrc --at HEAD~5",
  ],
  args: { file },
  flags: {
    at: Flags.string({ summary: "A version, date, age or git revision.", helpValue: "WHEN" }),
    json,
  },
  async run({ args, flags, open }) {
    const shown = await show(await open(), args.file, flags.at);
    return { json: () => shownJson(shown), text: () => shownText(shown) };
  },
});
