import { Args, Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { dryRun } from "../../src/cli/flags.js";
import { LAYOUT_NAMES, METHODS } from "../../src/model/repo.js";
import { addedOutput } from "../../src/views/repos.js";
import { addRepo } from "../../src/workflows/repo/add.js";
import { cloneRepo, isToBeCloned } from "../../src/workflows/repo/clone.js";

export default class RepoAddCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override summary = "Use a repo that you already have, as it is, or clone one.";
  static override description =
    "It changes no file. A later repo wins a path that two have. Adding a repo again changes its options.";
  static override examples = [
    "dot repo add ~/dotfiles",
    "dot repo add git@example.org:me/work.git --trust",
    "dot repo add ~/work-dotfiles --name work --method symlink",
  ];
  static override args = {
    path: Args.string({ description: "The repo's directory, or a git URL.", required: true }),
  };
  static override flags = {
    name: Flags.string({ summary: "What to call it; by default, as its directory." }),
    method: Flags.option({ summary: "How its files are deployed.", options: METHODS })(),
    target: Flags.string({
      summary: "The directory that it mirrors; by default, home.",
      helpValue: "DIR",
    }),
    layout: Flags.option({
      summary: "Which tool's repo it is; by default, recognised.",
      options: LAYOUT_NAMES,
    })(),
    config: Flags.string({
      summary: "That tool's config file. Dotbot may have several.",
      helpValue: "FILE",
      multiple: true,
      multipleNonGreedy: true,
    }),
    package: Flags.string({
      summary: "A stow package or an rcm tag to use.",
      multiple: true,
      multipleNonGreedy: true,
    }),
    profile: Flags.string({
      char: "p",
      summary: "The profile to use with this repo.",
      helpValue: "NAME",
    }),
    trust: Flags.boolean({ summary: "Let it run commands, and write outside its target." }),
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(RepoAddCommand);
    const context = await this.open({ profile: null });
    const add = isToBeCloned(args.path, flags.layout) ? cloneRepo : addRepo;
    const added = await add(context, args.path, {
      ...flags,
      configs: flags.config,
      packages: flags.package,
    });
    return this.show(addedOutput(added, context.dryRun));
  }
}
