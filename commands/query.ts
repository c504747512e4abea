import { Args, Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { QUERY_FORMATS, queryText } from "../src/views/query.js";
import { query } from "../src/workflows/query.js";

export default class QueryCommand extends BaseCommand {
  static override readonly group = "inventory";
  static override summary = "Ask the ledger in SQL, read-only.";
  static override description = `One SQLite SELECT over these views:

inventory: host, path, state, repo, source, kind, method, hash, size, mode
history: host, path, version, at, event, hash, size, mode, operation
hosts: id, name, self, os, profile, last_seen, files, drifted
operations: id, at, command, typed, changes, undoes, undone
packages: host, manager, name, version, since`;
  static override examples = [
    `dot query "SELECT host, path, state FROM inventory WHERE state <> 'ok'"`,
    `dot query "SELECT path, count(*) AS n FROM history GROUP BY path ORDER BY n DESC LIMIT 5"`,
    `dot query "SELECT * FROM hosts" --format csv`,
  ];
  static override args = { sql: Args.string({ description: "The statement.", required: true }) };
  static override flags = {
    format: Flags.option({ summary: "By default, table.", options: QUERY_FORMATS })(),
  };

  async run(): Promise<ExitCode> {
    const { args, flags } = await this.parse(QueryCommand);
    const answer = await query(await this.open({ dryRun: true }), args.sql);
    return this.show({
      text: (screen) =>
        queryText(screen, answer, this.printsJson ? "json" : (flags.format ?? "table")),
    });
  }
}
