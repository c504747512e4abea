import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { dryRun } from "../src/cli/flags.js";
import { places } from "../src/system/places.js";
import { hostKey } from "../src/workflows/key.js";

export default class KeyCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override summary =
    "Print this host's public key, making its age identity if there is none.";
  static override description =
    "Add the key to `recipients` in dot.yaml, and run `dot save` on a host that can read the encrypted files.";
  static override examples = ["dot key"];
  static override flags = { "dry-run": dryRun };

  async run(): Promise<ExitCode> {
    await this.parse(KeyCommand);
    const recipient = await hostKey(await this.open({ profile: null }));
    return this.show({
      json: () => ({ identity: places().identity, recipient }),
      text: () => recipient ?? `Dry run: this would make the age identity ${places().identity}.`,
    });
  }
}
