import { Args, Flags } from "@oclif/core";
import type { ExitCode } from "../../src/cli/base-command.js";
import { ChezmoiCommand } from "../../src/cli/chezmoi/command.js";
import { recursive } from "../../src/cli/chezmoi/flags.js";
import { allowSecret, dryRun } from "../../src/cli/flags.js";
import { resultOutput } from "../../src/views/result.js";
import { add } from "../../src/workflows/chezmoi/add.js";
import { viewRepo } from "../../src/workflows/chezmoi/repo.js";

export default class ChezmoiAddCommand extends ChezmoiCommand {
  static override readonly keys = "unlock";
  static override summary = "Copy files into the repo, under chezmoi's names.";
  static override description =
    "It replaces the source of a managed file. An edit of a template's output goes into the template.";
  static override examples = ["dot add ~/.vimrc", "dot add --template ~/.gitconfig"];
  static override args = {
    paths: Args.string({
      description: "Files, links or directories.",
      multiple: true,
      required: true,
    }),
  };
  static override flags = {
    template: Flags.boolean({ char: "T", summary: "Store them as templates." }),
    encrypt: Flags.boolean({ summary: "Store them encrypted." }),
    create: Flags.boolean({ summary: "Write a file where it is absent, and never compare it." }),
    exact: Flags.boolean({ summary: "Let a directory hold nothing that the repo does not." }),
    force: Flags.boolean({ summary: "Keep this side even if its template has changed." }),
    recursive,
    "allow-secret": allowSecret,
    secrets: Flags.option({ options: ["error", "warning", "ignore"], hidden: true })(),
    quiet: Flags.boolean({ char: "q", hidden: true }),
    "dry-run": dryRun,
  };

  protected async perform(): Promise<ExitCode> {
    const { args, flags } = await this.parse(ChezmoiAddCommand);
    const [context, repo] = await this.openRepo();
    const result = await add(context, await viewRepo(context, repo), args.paths, {
      ...flags,
      createOnly: flags.create,
      allowSecret: flags["allow-secret"] || (flags.secrets ?? "error") !== "error",
    });
    return this.show(resultOutput(result, context.dryRun, "Already added, and up to date."));
  }
}
