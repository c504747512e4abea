import { command } from "../src/cli/command.js";
import { Args, Flags, json } from "../src/cli/flags.js";
import { answerText, QUERY_FORMATS } from "../src/views/query.js";
import { query } from "../src/workflows/inspect/query.js";

export default command({
  group: "inventory",
  summary: "Ask the ledger in SQL, read-only.",
  description: `One SQLite SELECT over these views:

inventory: host, path, state, repo, source, kind, method, hash, size, mode
history: host, path, version, at, event, hash, size, mode, operation
hosts: id, name, self, os, profile, last_seen, files, drifted
operations: id, at, command, typed, changes, undoes, undone
packages: host, manager, name, version, since`,
  examples: [
    `dot query "SELECT host, path, state FROM inventory WHERE state <> 'ok'"`,
    `dot query "SELECT path, count(*) AS n FROM history GROUP BY path ORDER BY n DESC LIMIT 5"`,
    `dot query "SELECT * FROM hosts" --format csv`,
  ],
  args: { sql: Args.string({ description: "The statement.", required: true }) },
  flags: {
    format: Flags.option({ summary: "By default, table.", options: QUERY_FORMATS })(),
    json,
  },
  async run({ args, flags, open }) {
    const answer = await query(await open({ dryRun: true }), args.sql);
    return { text: () => answerText(answer, flags.json ? "json" : (flags.format ?? "table")) };
  },
});
