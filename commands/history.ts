import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { file } from "../src/cli/flags.js";
import { historyJson, historyText } from "../src/views/history.js";
import { history } from "../src/workflows/history.js";

export default class HistoryCommand extends BaseCommand {
  static override readonly group = "past";
  static override summary = "List what a file has held, newest first.";
  static override description =
    "One timeline: its versions on this host, what happened to it on the others, and the git commits of its source. It outlives deleting or untracking the file.";
  static override examples = ["dot history ~/.vimrc", "dot history ~/.vimrc --patch"];
  static override args = { file };
  static override flags = { patch: Flags.boolean({ summary: "Show each change." }) };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(HistoryCommand);
    const depth = flags.patch ? "patches" : this.printsJson ? "hashes" : "subjects";
    const found = await history(await this.open(), args.file, depth);
    return this.show({
      json: () => historyJson(found),
      text: (screen) => historyText(screen, found, flags.patch),
    });
  }
}
