import { Args, Flags } from "@oclif/core";
import type { ExitCode } from "../../src/cli/base-command.js";
import { ChezmoiCommand } from "../../src/cli/chezmoi/command.js";
import { output } from "../../src/cli/chezmoi/flags.js";
import { parsePrompts, promptFlags, promptString } from "../../src/cli/chezmoi/prompt-flags.js";
import { contentOutput } from "../../src/views/chezmoi.js";
import { executeTemplate } from "../../src/workflows/chezmoi/execute-template.js";

export default class ChezmoiExecuteTemplateCommand extends ChezmoiCommand {
  static override readonly keys = "unlock";
  static override summary = "Render Go templates with the repo's data.";
  static override description =
    "It needs no repo. What you give it may run programs and fetch secrets; the repo's own files and partials may only if it is trusted.";
  static override examples = [
    "dot execute-template '{{ .chezmoi.os }}'",
    "dot execute-template --init --promptString email=me@example.org < .chezmoi.toml.tmpl",
  ];
  static override args = {
    templates: Args.string({
      description: "Templates; by default, standard input.",
      multiple: true,
    }),
  };
  static override flags = {
    file: Flags.boolean({ char: "f", summary: "The arguments name files." }),
    init: Flags.boolean({ char: "i", summary: "Render as the config template, and ask nothing." }),
    ...promptFlags,
    promptString: Flags.string({ ...promptString, char: "p" }),
    stdinisatty: Flags.boolean({
      summary: "What `stdinIsATTY` gives with --init.",
      default: true,
      allowNo: true,
    }),
    "with-stdin": Flags.boolean({ summary: "Put standard input into `.chezmoi.stdin`." }),
    "left-delimiter": Flags.string({ summary: "In place of `{{`.", helpValue: "TEXT" }),
    "right-delimiter": Flags.string({ summary: "In place of `}}`.", helpValue: "TEXT" }),
    "override-data": Flags.string({ summary: "Data that wins over all other.", helpValue: "JSON" }),
    "override-data-file": Flags.string({ summary: "The same, from a file.", helpValue: "FILE" }),
    output,
  };

  protected async perform(): Promise<ExitCode> {
    const { args, flags } = await this.parse(ChezmoiExecuteTemplateCommand);
    const answers = parsePrompts(flags);
    const { output, status } = await executeTemplate(
      ...(await this.viewIfAny()),
      args.templates ?? [],
      {
        file: flags.file,
        withStdin: flags["with-stdin"],
        leftDelimiter: flags["left-delimiter"],
        rightDelimiter: flags["right-delimiter"],
        data: flags["override-data"],
        dataFile: flags["override-data-file"],
        init: flags.init ? { answers, isTerminal: flags.stdinisatty } : undefined,
      },
    );
    await this.show(contentOutput(output));
    return status;
  }
}
