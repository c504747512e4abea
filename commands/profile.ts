import { Args } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { dryRun } from "../src/cli/flags.js";
import { chosenOutput, profilesOutput } from "../src/views/profiles.js";
import { chooseProfile, listProfiles } from "../src/workflows/profile.js";

export default class ProfileCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override summary = "List the profiles, or choose this host's.";
  static override description =
    "A host starts with the profile of its own name. Choosing another changes no file until `dot apply`.";
  static override examples = ["dot profile", "dot profile work"];
  static override args = { name: Args.string({ description: "The profile to use from now on." }) };
  static override flags = { "dry-run": dryRun };

  async run(): Promise<ExitCode> {
    const { args } = await this.parse(ProfileCommand);
    const context = await this.open({ profile: null });
    if (args.name === undefined) return this.show(profilesOutput(await listProfiles(context)));
    return this.show(
      chosenOutput(args.name, await chooseProfile(context, args.name), context.dryRun),
    );
  }
}
