import { Flags } from "@oclif/core";
import type { ExitCode } from "../../src/cli/base-command.js";
import { ChezmoiCommand } from "../../src/cli/chezmoi/command.js";
import { recursive, types } from "../../src/cli/chezmoi/flags.js";
import { allowSecret, dryRun, paths } from "../../src/cli/flags.js";
import { resultOutput } from "../../src/views/result.js";
import { reAdd } from "../../src/workflows/chezmoi/add.js";
import { viewRepo } from "../../src/workflows/chezmoi/repo.js";

export default class ChezmoiReAddCommand extends ChezmoiCommand {
  static override readonly keys = "unlock";
  static override summary = "Copy the edited files into the repo again.";
  static override description =
    "As in chezmoi, templates are left alone; `dot save` edits those too. In an exact directory, it also takes new and deleted files.";
  static override examples = ["dot re-add"];
  static override args = { paths };
  static override flags = {
    ...types,
    recursive,
    force: Flags.boolean({ summary: "Keep this side of a conflict." }),
    "allow-secret": allowSecret,
    "dry-run": dryRun,
  };

  protected async perform(): Promise<ExitCode> {
    const { args, flags } = await this.parse(ChezmoiReAddCommand);
    const [context, repo] = await this.openRepo();
    const options = { ...flags, ...args, allowSecret: flags["allow-secret"] };
    const result = await reAdd(context, await viewRepo(context, repo), options);
    return this.show(resultOutput(result, context.dryRun, "Nothing to re-add."));
  }
}
