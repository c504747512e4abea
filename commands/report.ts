import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { dryRun, preview, repo } from "../src/cli/flags.js";
import { Wanted } from "../src/engine/wanted/wanted.js";
import { DotError } from "../src/model/errors.js";
import { FILE_SCREEN, FORMATS, formatForFile, renderReport } from "../src/views/report/formats.js";
import { writtenOutput } from "../src/views/report/written.js";
import { report } from "../src/workflows/report/report.js";
import { writeReport } from "../src/workflows/report/write-file.js";

export default class ReportCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "Write the inventory as a table, JSON, CSV, Markdown or a web page.";
  static override description = "It holds names, states and hashes, and no file's content.";
  static override examples = [
    "dot report",
    "dot report --output inventory.csv",
    "dot report --all-hosts --output dotfiles.html",
    "dot report --repo work --format md",
  ];
  static override flags = {
    format: Flags.option({
      summary: "By default, what the extension of --output says, else table.",
      options: FORMATS,
    })(),
    output: Flags.string({ char: "o", summary: "Write it to this file.", helpValue: "FILE" }),
    "all-hosts": Flags.boolean({ summary: "Include the other machines." }),
    repo,
    profile: preview,
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { flags } = await this.parse(ReportCommand);
    const file = flags.output === "-" || flags.output === "/dev/stdout" ? undefined : flags.output;
    const format =
      flags.format ??
      (this.printsJson && formatForFile(file) === "table" ? "json" : formatForFile(file));
    if (this.printsJson && file === undefined && format !== "json") {
      throw new DotError(
        "usage",
        `--json and --format ${format} ask for different things`,
        "leave one of them out",
      );
    }
    const context = await this.open({ profile: flags.profile });
    const wanted = await Wanted.read(context);
    const found = await report(context, {
      wanted,
      repo: flags.repo,
      allHosts: flags["all-hosts"],
      withActivity: format === "html",
    });
    if (file === undefined)
      return this.show({ text: (screen) => renderReport(screen, found, format) });

    const text = await renderReport(FILE_SCREEN, found, format);
    // A preview records nothing, but the file that was asked for is still written.
    const writer = context.preview ? await this.open({ profile: null }) : context;
    const written = await writeReport(writer, wanted, file, Buffer.from(text));
    return this.show(writtenOutput(written, found.entries.length, writer.dryRun));
  }
}
