import { Flags } from "@oclif/core";
import type { ExitCode } from "../../src/cli/base-command.js";
import { ChezmoiCommand } from "../../src/cli/chezmoi/command.js";
import { format, listStyle, output, types } from "../../src/cli/chezmoi/flags.js";
import { paths } from "../../src/cli/flags.js";
import { relativePath } from "../../src/model/paths.js";
import { expand } from "../../src/system/home.js";
import { pathList } from "../../src/views/chezmoi.js";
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
    const { view } = viewed;
    const listed = await managed(context, viewed, { ...flags, ...args });
    const style = flags["path-style"];
    // chezmoi makes up names for the sources of downloaded files, which have none.
    const shown = listed.filter(
      (it) => !(style.startsWith("source") && it.sourceTypes.includes("externals")),
    );
    const spelled = shown.map(({ target, source }) => ({
      relative: relativePath(target, view.destination),
      absolute: expand(target),
      "source-relative": relativePath(source, view.root),
      "source-absolute": expand(source),
    }));
    const all = (): object =>
      Object.fromEntries(
        spelled.map((it) => [
          it.relative,
          {
            absolute: it.absolute,
            sourceAbsolute: it["source-absolute"],
            sourceRelative: it["source-relative"],
          },
        ]),
      );
    return this.show({
      json: () => ({
        entries: listed.map(({ target, source, sourceTypes }) => ({
          path: target,
          source,
          types: sourceTypes,
        })),
      }),
      text: () =>
        style === "all"
          ? view.print(all(), flags.format)
          : pathList(
              spelled.map((it) => it[style]),
              flags,
            ),
    });
  }
}
