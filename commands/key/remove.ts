import { Args } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { dryRun, repo } from "../../src/cli/flags.js";
import { refusePrivateKey } from "../../src/secrets/keys/public-key-text.js";
import { keyChangeOutput } from "../../src/views/key.js";
import { removeKey } from "../../src/workflows/key/remove.js";

export default class KeyRemoveCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override readonly keys = "unlock";
  static override summary = "Stop encrypting to a key.";
  static override description =
    "It takes the key out of `recipients` in dot.yaml, and encrypts every encrypted source again. The key still opens the versions in git's history.";
  static override examples = ["dot key remove me@old-laptop", "dot key remove age1ql3z7"];
  static override args = {
    key: Args.string({
      description: "The key, its comment, or a start that only one of them has.",
      required: true,
      multiple: true,
    }),
  };
  static override flags = { repo, "dry-run": dryRun };

  async run(): Promise<ExitCode> {
    refusePrivateKey(this.argv.join(" "), "that");
    const { args, flags } = await this.parse(KeyRemoveCommand);
    const context = await this.open({ profile: null });
    const removed = await removeKey(context, args.key.join(" "), flags.repo);
    return this.show(keyChangeOutput(removed, context.dryRun));
  }
}
