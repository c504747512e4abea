import { Args, Flags } from "@oclif/core";
import { askDuringApply } from "../src/cli/ask-apply.js";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { parseAnswers, promptDefaults, promptFlags } from "../src/cli/chezmoi/prompt-flags.js";
import { dryRun, variables } from "../src/cli/flags.js";
import { LAYOUT_NAMES, METHODS } from "../src/model/repo.js";
import { initOutput } from "../src/views/init.js";
import { init } from "../src/workflows/init.js";
import type { PackageConsent } from "../src/workflows/packages/install-missing.js";

export default class InitCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override readonly keys = "create";
  static override summary = "Set up this machine; with a URL, from that repo.";
  static override description =
    "It clones with submodules. With --apply it goes through trust, questions, set-up steps, packages and files, and a second run goes on where the first stopped. A different file that is already here is left alone and named.";
  static override examples = [
    "dot init git@example.org:me/dotfiles.git --apply --trust",
    "dot init octocat --apply --var email=me@example.org",
    "dot init https://example.org/me/dotfiles --profile work",
    "dot init",
  ];
  static override args = {
    url: Args.string({
      description:
        "A git URL, the path of a repo to clone, or a GitHub user whose `dotfiles` to take.",
    }),
  };
  static override flags = {
    apply: Flags.boolean({ char: "a", summary: "Bring its files to disk too." }),
    profile: Flags.string({ char: "p", summary: "This host's profile.", helpValue: "NAME" }),
    method: Flags.option({ summary: "How its files are deployed.", options: METHODS })(),
    layout: Flags.option({
      summary: "Which tool's repo it is; by default, recognised.",
      options: LAYOUT_NAMES,
    })(),
    trust: Flags.boolean({
      summary: "Let it run commands, write outside home, and be deployed by sync.",
    }),
    var: variables,
    ...promptFlags,
    promptDefaults,
    packages: Flags.boolean({
      summary: "Install the listed packages without asking; by default only a terminal is asked.",
      allowNo: true,
      dependsOn: ["apply"],
    }),
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(InitCommand);
    const context = await this.open({ profile: null });
    const how = { takesDefaults: flags.promptDefaults };
    const ask = this.mayAsk && !context.dryRun ? askDuringApply(context, how) : undefined;
    const { packages = this.mayAsk } = flags;
    const agrees: PackageConsent["agrees"] = async (plan) =>
      (await import("../src/cli/ask-install.js")).agreeToInstall(plan, flags.packages === true);
    const result = await init(context, args.url, {
      ...flags,
      variables: await parseAnswers(flags),
      ask: ask?.question,
      packages: packages ? { attended: this.mayAsk, agrees } : undefined,
      apply: flags.apply ? { ask, showsConflicts: !this.printsJson } : undefined,
    });
    return this.show(initOutput(result, context.dryRun));
  }
}
