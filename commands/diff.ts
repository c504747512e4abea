import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { color, pager, paths, preview, repo, reveal, withOptionalValue } from "../src/cli/flags.js";
import type { Context } from "../src/engine/context.js";
import { diffOutput } from "../src/views/diff.js";
import { type Differences, type DiffOptions, diff, diffAt } from "../src/workflows/diff/diff.js";

const USERS_TOOL = "default";

export default class DiffCommand extends BaseCommand {
  static override readonly group = "daily";
  static override readonly keys = "unlock";
  static override summary = "Show how the disk differs from the repos, line by line.";
  static override description =
    "Lines that only the disk has are +. Secrets are masked. Exits 1 if anything differs.";
  static override examples = [
    "dot diff",
    "dot diff ~/.vimrc --at 3d",
    "dot diff --incoming --stat",
    "dot diff --tool ~/.zshrc",
  ];
  static override args = { paths };
  static override flags = {
    at: Flags.string({
      summary: "Compare with this version, date, age or git revision instead.",
      helpValue: "WHEN",
    }),
    incoming: Flags.boolean({
      summary: "Fetch, and show what a pull would do to home: arriving lines are +.",
      exclusive: ["at"],
    }),
    stat: Flags.boolean({ summary: "Only count the changed lines.", exclusive: ["name-only"] }),
    "name-only": Flags.boolean({ summary: "Only name the files." }),
    reverse: Flags.boolean({
      char: "R",
      summary: "Swap the sides: show what `dot apply` would do.",
    }),
    tool: withOptionalValue({
      summary: "Open each file in git's difftool; --tool=NAME chooses another.",
      helpValue: "NAME",
      bare: USERS_TOOL,
      exclusive: ["stat", "name-only", "json"],
    }),
    reveal,
    color,
    pager,
    repo,
    profile: preview,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(DiffCommand);
    const context = await this.open({ profile: flags.profile });
    const { repo, reveal, reverse, tool } = flags;
    const found = await compare(context, { paths: args.paths, repo, reveal, reverse }, flags);
    if (tool !== undefined) {
      const { openInTool } = await import("../src/workflows/diff/tool.js");
      const name = tool === USERS_TOOL ? undefined : tool;
      return this.show(diffOutput(await openInTool(context, found, { name, reveal }), "none"));
    }
    if (!flags["name-only"]) return this.show(diffOutput(found, flags.stat ? "stat" : "patch"));
    for (const { path, reason } of found.skipped) context.reporter.warn(`${path}: ${reason}`);
    return this.show(diffOutput(found, "names"));
  }
}

async function compare(
  context: Context,
  options: DiffOptions,
  { at, incoming }: { readonly at?: string | undefined; readonly incoming: boolean },
): Promise<Differences> {
  if (at !== undefined) return diffAt(context, options, at);
  if (!incoming) return diff(context, options);
  return (await import("../src/workflows/diff/incoming.js")).diffIncoming(context, options);
}
