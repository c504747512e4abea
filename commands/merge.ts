import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { openMergeTool } from "../src/cli/editor.js";
import { allowSecret, dryRun, paths, repo } from "../src/cli/flags.js";
import { resultOutput } from "../src/views/result.js";
import { merge } from "../src/workflows/merge/merge.js";

export default class MergeCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override readonly keys = "unlock";
  static override summary = "Settle a conflict by joining the local edit and the repo's.";
  static override description =
    "It merges from the version that both last agreed on, and opens $MERGETOOL or $EDITOR only where lines overlap. The markers stand in a temporary copy, never in the file itself. Without a path it takes every conflict.";
  static override examples = [
    "dot merge ~/.vimrc",
    `MERGETOOL='meld "$LOCAL" "$MERGED" "$REMOTE"' dot merge`,
  ];
  static override args = { paths };
  static override flags = {
    "allow-secret": allowSecret,
    repo,
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(MergeCommand);
    const context = await this.open();
    const result = await merge(context, {
      paths: args.paths,
      repo: flags.repo,
      allowSecret: flags["allow-secret"],
      tool: openMergeTool,
    });
    return this.show(resultOutput(result, context.dryRun, "There is no conflict."));
  }
}
