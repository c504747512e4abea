import { command } from "../src/cli/command.js";
import { Args, changing } from "../src/cli/flags.js";
import { chosenOutput, profilesOutput } from "../src/views/profiles.js";
import { chooseProfile, listProfiles } from "../src/workflows/upkeep/profile.js";

export default command({
  group: "upkeep",
  summary: "List the profiles, or choose this host's.",
  description:
    "A host starts with the profile of its own name. Choosing another changes no file until `dot apply`.",
  examples: ["dot profile", "dot profile work"],
  args: { name: Args.string({ description: "The profile to use from now on." }) },
  flags: changing,
  async run({ args, open }) {
    const session = await open({ profile: null });
    if (args.name === undefined) return profilesOutput(await listProfiles(session));
    return chosenOutput(args.name, await chooseProfile(session, args.name), session.dryRun);
  },
});
