import { Args } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { repo } from "../src/cli/flags.js";
import { runGit } from "../src/workflows/git.js";

export default class GitCommand extends BaseCommand {
  static override readonly group = "daily";
  static override summary = "Run git in the repo.";
  static override description =
    "The output and the exit code are git's. Only a --repo that comes first is dot's.";
  static override examples = ["dot git log --oneline", "dot git --repo work status"];
  static override baseFlags = {};
  static override args = { args: Args.string({ description: "git's words.", multiple: true }) };
  static override flags = { repo: { ...repo, summary: "This repo, and not the first." } };

  async run(): Promise<ExitCode> {
    const [first = ""] = this.argv;
    const ownWordCount = first === "--repo" ? 2 : first.startsWith("--repo=") ? 1 : 0;
    const words = this.argv.splice(ownWordCount);
    const { flags } = await this.parse(GitCommand);
    // chezmoi's users are used to a `--` before git's words.
    const args = words[0] === "--" ? words.slice(1) : words;
    return runGit(await this.open({ profile: null }), flags.repo, args);
  }
}
