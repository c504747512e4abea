import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { pager } from "../src/cli/flags.js";
import { logText } from "../src/views/log.js";
import { log } from "../src/workflows/log.js";

const SHOWN = 20;

export default class LogCommand extends BaseCommand {
  static override readonly group = "past";
  static override summary = "List the operations, newest first.";
  static override examples = ["dot log", "dot log --limit 100", "dot log --json"];
  static override flags = {
    limit: Flags.integer({
      char: "n",
      summary: `How many; by default ${SHOWN}, or all with --json.`,
      min: 1,
    }),
    pager,
  };

  async run(): Promise<ExitCode> {
    const { flags } = await this.parse(LogCommand);
    const limit = flags.limit ?? (this.printsJson ? Number.MAX_SAFE_INTEGER : SHOWN);
    const operations = log(await this.open({ profile: null }), limit);
    return this.show({
      json: () => ({ operations }),
      text: (screen) => logText(screen, operations),
    });
  }
}
