import { Args, Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { dryRun, repo } from "../src/cli/flags.js";
import { resultOutput } from "../src/views/result.js";
import { stepsOutput } from "../src/views/setup.js";
import { listSteps, markStepsDone, rerunSteps } from "../src/workflows/setup.js";

export default class SetupCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override summary = "List the set-up steps, run them again, or mark them as run.";
  static override description =
    "`dot apply` runs each step once on this host, and again when its text or a watched file changes. `dot undo` does not reverse a step.";
  static override examples = ["dot setup", "dot setup fonts --rerun", "dot setup --done"];
  static override args = {
    steps: Args.string({ description: "Only these steps.", multiple: true }),
  };
  static override flags = {
    rerun: Flags.boolean({ summary: "Run them now, whether or not they are due." }),
    done: Flags.boolean({ summary: "Mark them as run, and run nothing.", exclusive: ["rerun"] }),
    repo,
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(SetupCommand);
    const context = await this.open();
    const selection = { names: args.steps, repo: flags.repo };
    if (!flags.rerun && !flags.done)
      return this.show(stepsOutput(await listSteps(context, selection)));
    const result = await (flags.rerun ? rerunSteps : markStepsDone)(context, selection);
    return this.show(resultOutput(result, context.dryRun));
  }
}
