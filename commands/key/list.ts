import { BaseCommand, type ExitCode } from "../../src/cli/base-command.js";
import { repo } from "../../src/cli/flags.js";
import { keyListOutput } from "../../src/views/key.js";
import { listKeys } from "../../src/workflows/key/list.js";

export default class KeyListCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override summary = "List the keys that can read the encrypted files.";
  static override examples = ["dot key list", "dot key list --json"];
  static override flags = { repo };

  async run(): Promise<ExitCode> {
    const { flags } = await this.parse(KeyListCommand);
    return this.show(keyListOutput(await listKeys(await this.open({ profile: null }), flags.repo)));
  }
}
