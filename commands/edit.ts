import { askAboutEdits } from "../src/cli/ask.js";
import { command } from "../src/cli/command.js";
import { openEditor } from "../src/cli/editor.js";
import { Args, changing, Flags, repo } from "../src/cli/flags.js";
import { appliedOutput } from "../src/views/applied.js";
import { edit } from "../src/workflows/edit/edit.js";

export default command({
  group: "upkeep",
  summary: "Edit a file's source, or the manifest, and apply it.",
  description:
    "It opens $VISUAL or $EDITOR. An encrypted file is opened as plain text, in a private temporary copy.",
  examples: ["dot edit ~/.gitconfig", "dot edit", "dot edit --repo work"],
  args: { file: Args.string({ description: "A managed file; without one, the manifest." }) },
  flags: {
    actions: Flags.boolean({ summary: "Run the repos' actions.", default: true, allowNo: true }),
    repo,
    ...changing,
  },
  async run({ args, flags, open }) {
    const session = await open();
    const ask = askAboutEdits(session, flags);
    const options = {
      file: args.file,
      repo: flags.repo,
      actions: flags.actions,
      ask,
      editor: openEditor,
    };
    return appliedOutput(session, await edit(session, options));
  },
});
