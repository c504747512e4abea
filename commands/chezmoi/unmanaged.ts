import { Args, Flags } from "@oclif/core";
import type { ExitCode } from "../../src/cli/base-command.js";
import { ChezmoiCommand } from "../../src/cli/chezmoi/command.js";
import { listStyle, output, types } from "../../src/cli/chezmoi/flags.js";
import { type Path, relativePath } from "../../src/model/paths.js";
import { expand } from "../../src/system/home.js";
import { pathList } from "../../src/views/chezmoi.js";
import { unmanaged } from "../../src/workflows/chezmoi/managed.js";

export default class ChezmoiUnmanagedCommand extends ChezmoiCommand {
  static override summary = "List what lies beside the managed files, and is not ignored.";
  static override examples = ["dot unmanaged", "dot unmanaged ~/.config"];
  static override args = {
    files: Args.string({ description: "Only these paths.", multiple: true }),
  };
  static override flags = {
    ...types,
    "path-style": Flags.option({
      char: "p",
      summary: "Which path to print.",
      options: ["relative", "absolute"],
    })(),
    ...listStyle,
    output,
  };

  protected async perform(): Promise<ExitCode> {
    const { args, flags } = await this.parse(ChezmoiUnmanagedCommand);
    const [context, viewed] = await this.view();
    const paths = await unmanaged(context, viewed, { ...flags, paths: args.files });
    const spell = (path: Path): string =>
      flags["path-style"] === "absolute"
        ? expand(path)
        : relativePath(path, viewed.view.destination);
    return this.show({
      json: () => ({ paths: paths.toSorted() }),
      text: () => pathList(paths.map(spell), flags),
    });
  }
}
