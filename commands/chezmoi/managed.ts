import { Flags } from "@oclif/core";
import type { ExitCode } from "../../src/cli/base-command.js";
import { ChezmoiCommand } from "../../src/cli/chezmoi/command.js";
import { format, listStyle, output, types } from "../../src/cli/chezmoi/flags.js";
import { paths } from "../../src/cli/flags.js";
import { managedOutput } from "../../src/views/chezmoi.js";
import { managed } from "../../src/workflows/chezmoi/managed.js";

export default class ChezmoiManagedCommand extends ChezmoiCommand {
  static override summary = "List the files, links, directories and scripts of the repo.";
  static override examples = [
    "dot managed",
    "dot managed --include files --path-style absolute ~/.config",
  ];
  static override args = { paths };
  static override flags = {
    ...types,
    "path-style": Flags.option({
      char: "p",
      summary: "Which path to print.",
      options: ["relative", "absolute", "source-relative", "source-absolute", "all"] as const,
      default: "relative",
    })(),
    ...listStyle,
    format: { ...format, summary: "How to write --path-style all." },
    output,
  };

  protected async perform(): Promise<ExitCode> {
    const { args, flags } = await this.parse(ChezmoiManagedCommand);
    const [context, viewed] = await this.view();
    const listed = await managed(context, viewed, { ...flags, ...args });
    return this.show(managedOutput(listed, viewed.view, flags));
  }
}
