import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { allowDeletions, dryRun, followRewrite, repo } from "../src/cli/flags.js";
import { syncedOutput } from "../src/views/sync.js";
import { sync } from "../src/workflows/sync/sync.js";

export default class PullCommand extends BaseCommand {
  static override readonly group = "daily";
  static override readonly keys = "create";
  static override summary = "Pull and apply, and push nothing.";
  static override description =
    "It is `dot sync` for a host that only reads: it commits no file, publishes no state, and needs no right to push. `dot diff --incoming` shows first what it would do.";
  static override examples = ["dot pull", "dot pull --repo team"];
  static override flags = {
    "allow-deletions": allowDeletions,
    "follow-rewrite": followRewrite,
    repo,
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { flags } = await this.parse(PullCommand);
    const context = await this.open();
    const pulled = await sync(context, {
      repo: flags.repo,
      onlyPulls: true,
      allowDeletions: flags["allow-deletions"],
      followRewrite: flags["follow-rewrite"],
    });
    return this.show(syncedOutput(pulled, context.dryRun));
  }
}
