import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { paths, preview, repo } from "../src/cli/flags.js";
import { driftOutput } from "../src/views/drift.js";
import { drift } from "../src/workflows/drift/drift.js";

export default class DriftCommand extends BaseCommand {
  static override readonly group = "daily";
  static override summary = "Show what differs between disk and repos, and what to run.";
  static override description =
    "Each new version that it sees goes into the file's history. Exits 1 if anything drifted.";
  static override examples = [
    "dot drift",
    "dot drift ~/.config --all",
    "dot drift --all-hosts",
    "dot drift --quiet || echo drifted",
  ];
  static override args = { paths };
  static override flags = {
    all: Flags.boolean({ summary: "Show the files that are ok too." }),
    "all-hosts": Flags.boolean({ summary: "The other machines too, as last heard of." }),
    host: Flags.string({ summary: "Only this machine.", helpValue: "NAME" }),
    quiet: Flags.boolean({ char: "q", summary: "Print nothing; the exit code answers." }),
    repo,
    profile: preview,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(DriftCommand);
    const context = await this.open({ profile: flags.profile });
    const selection = { paths: args.paths, repo: flags.repo };
    if (flags["all-hosts"] || flags.host !== undefined) {
      const { driftOnAllHosts } = await import("../src/workflows/drift/all-hosts.js");
      const { allHostsOutput } = await import("../src/views/drift-all-hosts.js");
      const found = await driftOnAllHosts(context, {
        ...selection,
        host: flags.host,
        all: flags.all,
      });
      return this.show(allHostsOutput(found, flags.quiet));
    }
    const measuresEdits = !flags.quiet && !this.printsJson;
    const found = await drift(context, { ...selection, all: flags.all, measuresEdits });
    return this.show(driftOutput(found, flags));
  }
}
