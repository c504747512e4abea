import { command } from "../src/cli/command.js";
import { guide } from "../src/cli/guide/index.js";
import { DotError } from "../src/model/errors.js";
import { terminal } from "../src/views/terminal.js";

export default command({
  group: "daily",
  summary: "Set dot up, or walk through the drift, by menus.",
  description: "This is what bare `dot` runs on a terminal.",
  examples: ["dot"],
  hidden: true,
  async run({ open }) {
    if (!terminal.isInteractive()) {
      throw new DotError("usage", "guided mode needs a terminal", "`dot help` lists the commands");
    }
    await guide(open);
    return { text: () => "`dot` brings you back here; `dot help` lists every command." };
  },
});
