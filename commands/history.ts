import { Args, Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { color, pager, reveal } from "../src/cli/flags.js";
import { DotError } from "../src/model/errors.js";
import { parseSince } from "../src/model/version-spec.js";
import { historyJson, historyText } from "../src/views/history.js";
import { history } from "../src/workflows/history/history.js";

export default class HistoryCommand extends BaseCommand {
  static override readonly group = "past";
  static override summary = "List what a file has held, or what changed anywhere, newest first.";
  static override description =
    "One timeline: the versions on this host, what happened on the others, and the git commits of the sources. It outlives deleting or untracking a file.";
  static override examples = [
    "dot history ~/.vimrc --patch",
    "dot history ~/.claude.json --key theme",
    "dot history --since yesterday",
    "dot history --search conda",
  ];
  static override args = {
    file: Args.string({ description: "A file or a directory; by default all." }),
  };
  static override flags = {
    since: Flags.string({ summary: "Only from this date or age on.", helpValue: "WHEN" }),
    search: Flags.string({
      char: "S",
      summary: "Only the versions that add or remove this text.",
      helpValue: "TEXT",
    }),
    key: Flags.string({
      summary: "Only the versions that change this key, with its value.",
      helpValue: "KEY",
    }),
    patch: Flags.boolean({ char: "p", summary: "Show each change." }),
    reveal,
    color,
    pager,
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(HistoryCommand);
    const { patch, search, key, reveal } = flags;
    if (search === "")
      throw new DotError(
        "usage",
        "the text to search for is empty",
        "give one, or leave out --search",
      );
    const since = flags.since === undefined ? undefined : parseSince(flags.since, Date.now());
    const detail = patch ? "patches" : this.printsJson ? "hashes" : "subjects";
    const found = await history(await this.open(), args.file, {
      detail,
      since,
      search,
      key,
      reveal,
    });
    return this.show({
      json: () => historyJson(found),
      text: (screen) => historyText(screen, found, patch),
      hasDiffs: patch,
    });
  }
}
