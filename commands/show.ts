import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { file, pager, preview } from "../src/cli/flags.js";
import { shownJson, shownText } from "../src/views/show.js";
import { show, showWanted } from "../src/workflows/show.js";

export default class ShowCommand extends BaseCommand {
  static override readonly group = "past";
  static override readonly keys = "unlock";
  static override summary = "Print a version of a file.";
  static override description =
    "Without --at, the last one that had content. A secret is printed as it is.";
  static override examples = [
    "dot show ~/.vimrc --at 2",
    "dot show ~/.vimrc --at 3d",
    "dot show ~/.vimrc --at HEAD~5",
    "dot show --wanted ~/.gitconfig --profile work",
  ];
  static override args = { file };
  static override flags = {
    at: Flags.string({ summary: "A version, date, age or git revision.", helpValue: "WHEN" }),
    wanted: Flags.boolean({
      summary: "What the repos ask for instead: rendered, decrypted or joined.",
      exclusive: ["at"],
    }),
    profile: {
      ...preview,
      summary: "With --wanted, what this profile would get.",
      dependsOn: ["wanted"],
    },
    pager,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(ShowCommand);
    const context = await this.open({ profile: flags.profile });
    const shown = await (flags.wanted
      ? showWanted(context, args.file)
      : show(context, args.file, flags.at));
    return this.show({ json: () => shownJson(shown), text: (screen) => shownText(screen, shown) });
  }
}
