import { Args } from "@oclif/core";
import type { ExitCode } from "../../src/cli/base-command.js";
import { ChezmoiCommand } from "../../src/cli/chezmoi/command.js";
import { output } from "../../src/cli/chezmoi/flags.js";
import { expand } from "../../src/system/home.js";
import { pathsOutput } from "../../src/views/chezmoi.js";
import { sourcePaths } from "../../src/workflows/chezmoi/targets.js";

export default class ChezmoiSourcePathCommand extends ChezmoiCommand {
  static override summary = "Print the sources of targets; without any, the source directory.";
  static override examples = ["dot source-path ~/.vimrc", 'cd "$(dot source-path)"'];
  static override args = { paths: Args.string({ description: "Targets.", multiple: true }) };
  static override flags = { output };

  protected async perform(): Promise<ExitCode> {
    const { args } = await this.parse(ChezmoiSourcePathCommand);
    const sources = args.paths?.length
      ? await sourcePaths(...(await this.view()), args.paths)
      : [(await this.viewIfAny())[1].view.root];
    return this.show(pathsOutput(sources, expand));
  }
}
