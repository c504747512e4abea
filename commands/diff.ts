import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { paths, preview, repo } from "../src/cli/flags.js";
import { diffOutput } from "../src/views/diff.js";
import { diff, diffAt } from "../src/workflows/diff.js";

export default class DiffCommand extends BaseCommand {
  static override readonly group = "daily";
  static override summary = "Show how the disk differs from the repos, line by line.";
  static override description = "Secrets are masked. Exits 1 if anything differs.";
  static override examples = ["dot diff", "dot diff ~/.vimrc", "dot diff ~/.vimrc --at 3d"];
  static override args = { paths };
  static override flags = {
    at: Flags.string({
      summary: "Compare with this version, date, age or git revision instead.",
      helpValue: "WHEN",
    }),
    repo,
    profile: preview,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(DiffCommand);
    const context = await this.open({ profile: flags.profile });
    const selection = { paths: args.paths, repo: flags.repo };
    return this.show(
      diffOutput(
        await (flags.at === undefined
          ? diff(context, selection)
          : diffAt(context, selection, flags.at)),
      ),
    );
  }
}
