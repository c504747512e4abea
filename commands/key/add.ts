import { Args } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { dryRun, repo } from "../../src/cli/flags.js";
import { refusePrivateKey } from "../../src/secrets/keys/public-key-text.js";
import { keyChangeOutput } from "../../src/views/key.js";
import { addKeys } from "../../src/workflows/key/add.js";

export default class KeyAddCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override readonly keys = "unlock";
  static override summary = "Let another host's key read the encrypted files.";
  static override description =
    "It adds the key to `recipients` in dot.yaml, and encrypts every encrypted source again. Run it on a host that can read them.";
  static override examples = [
    "dot key add 'ssh-ed25519 AAAAC3Nza… me@desktop'",
    "dot key add ~/desktop.pub",
    "ssh desktop dot key | dot key add -",
  ];
  static override args = {
    keys: Args.string({
      description:
        "An age, ssh-ed25519 or ssh-rsa public key; a file of such keys; or - for stdin.",
      required: true,
      multiple: true,
    }),
  };
  static override flags = { repo, "dry-run": dryRun };

  async run(): Promise<ExitCode> {
    // The parser would take a private key's first line for a flag, and repeat the key in its error.
    refusePrivateKey(this.argv.join(" "), "that");
    const { args, flags } = await this.parse(KeyAddCommand);
    const context = await this.open({ profile: null });
    return this.show(
      keyChangeOutput(await addKeys(context, args.keys, flags.repo), context.dryRun),
    );
  }
}
