import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { allowDeletions, dryRun, followRewrite, repo } from "../src/cli/flags.js";
import { DotError } from "../src/model/errors.js";
import { syncedOutput } from "../src/views/sync.js";
import { sync } from "../src/workflows/sync/sync.js";

const SIDES = { local: "ours", remote: "theirs" } as const;

export default class SyncCommand extends BaseCommand {
  static override readonly group = "daily";
  static override readonly keys = "create";
  static override summary = "Commit, pull, push, apply, and exchange host states.";
  static override description =
    "It never overwrites a local edit unasked, leaves missing files missing, and never drops a commit from the remote. A conflict holds back only its own file. Exits 1 after a conflict, or without a network.";
  static override examples = [
    "dot sync",
    'dot sync --save -m "Add aliases"',
    "dot sync --prefer remote",
  ];
  static override flags = {
    save: Flags.boolean({ summary: "Save local edits too, after the pull." }),
    message: Flags.string({ char: "m", summary: "The commit's message.", helpValue: "TEXT" }),
    prefer: Flags.option({
      summary: "Whose file wins a conflict between hosts.",
      options: ["local", "remote"] as const,
    })(),
    "allow-deletions": allowDeletions,
    "follow-rewrite": followRewrite,
    share: Flags.boolean({
      summary: "Publish this host's state, or never again. The choice is kept.",
      allowNo: true,
    }),
    repo,
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { flags } = await this.parse(SyncCommand);
    if (flags.message?.trim() === "") {
      throw new DotError("usage", "the message is empty", "write one, or leave out -m");
    }
    const context = await this.open();
    const synced = await sync(context, {
      ...flags,
      prefer: flags.prefer && SIDES[flags.prefer],
      allowDeletions: flags["allow-deletions"],
      followRewrite: flags["follow-rewrite"],
    });
    return this.show(syncedOutput(synced, context.dryRun));
  }
}
