import { Args } from "@oclif/core";
import type { ExitCode } from "../../src/cli/base-command.js";
import { ChezmoiCommand } from "../../src/cli/chezmoi/command.js";
import { output } from "../../src/cli/chezmoi/flags.js";
import { expand } from "../../src/system/home.js";
import { pathsOutput } from "../../src/views/chezmoi.js";
import { targetPaths } from "../../src/workflows/chezmoi/targets.js";

export default class ChezmoiTargetPathCommand extends ChezmoiCommand {
  static override summary = "Print the targets of sources; without any, the destination.";
  static override examples = ["dot target-path dot_vimrc"];
  static override args = { files: Args.string({ description: "Sources.", multiple: true }) };
  static override flags = { output };

  protected async perform(): Promise<ExitCode> {
    const { args } = await this.parse(ChezmoiTargetPathCommand);
    const [, viewed] = await this.viewIfAny();
    const targets = args.files?.length
      ? targetPaths(viewed, args.files)
      : [viewed.view.destination];
    return this.show(pathsOutput(targets, expand));
  }
}
