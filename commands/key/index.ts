import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { dryRun } from "../../src/cli/flags.js";
import { places } from "../../src/system/places.js";
import { hostKey } from "../../src/workflows/key/host-key.js";

export default class KeyCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override readonly keys = "unlock";
  static override summary =
    "Print this host's public key, making its age identity if there is none.";
  static override description =
    "Give the key to `dot key add` on a host that can read the encrypted files.";
  static override examples = ["dot key", "dot key list"];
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
