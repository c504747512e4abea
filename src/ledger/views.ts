import type { Connection } from "./connection.js";
import { SECRET_HASHES } from "./secret-blobs.js";

// The views of `dot query`. They are a contract, documented in docs/query.md: when a table
// changes, its view keeps its columns. They are temporary, so no migration has to know them.

const time = (column: string): string =>
  `strftime('%Y-%m-%dT%H:%M:%fZ', ${column} / 1000.0, 'unixepoch')`;

const octal = (column: string): string => `iif(${column} IS NULL, NULL, printf('%04o', ${column}))`;

/** Views of what the ledger holds. They take host names from the view `hosts`. */
const RECORDED = {
  history: `
    SELECT (SELECT name FROM hosts WHERE self) AS host, path, version, ${time("at")} AS at, event,
      iif(secret OR hash IN (${SECRET_HASHES}), NULL, hash) AS hash, size, ${octal("mode")} AS mode, operation
    FROM main.versions
    UNION ALL
    SELECT hosts.name, path, NULL, ${time("event.at")}, event, hash, size, ${octal("mode")}, NULL
    FROM main.host_events AS event
    JOIN main.host_states AS state ON state.id = event.state_id
    JOIN hosts ON hosts.id = state.host`,
  operations: `
    SELECT id, ${time("at")} AS at, command, typed,
      (SELECT count(action) FROM main.changes WHERE operation = id) AS changes, undoes, undone
    FROM main.operation_log WHERE status = 'done'`,
  setup: `
    SELECT repo, name, ${time("at")} AS at, outcome, duration, exit FROM main.step_runs`,
  packages: `
    SELECT hosts.name AS host, manager, span.name, version, ${time("since")} AS since
    FROM main.package_spans AS span JOIN hosts ON hosts.id = span.host
    WHERE until IS NULL`,
} as const;

/** A state also depends on the disk and the repos, so the rows of these two are handed in. */
const SUPPLIED = {
  inventory: ["host", "path", "state", "repo", "source", "kind", "method", "hash", "size", "mode"],
  hosts: ["id", "name", "self", "os", "profile", "last_seen", "files", "drifted"],
} as const;

type Supplied = keyof typeof SUPPLIED;

export type SuppliedRows = {
  readonly [View in Supplied]: readonly Readonly<
    Record<(typeof SUPPLIED)[View][number], string | number | null>
  >[];
};

const INTEGER_COLUMNS: readonly string[] = ["size", "self", "files", "drifted"];

export const VIEW_NAMES: readonly string[] = Object.keys({ ...SUPPLIED, ...RECORDED });

export function createViews(client: Connection, rows: SuppliedRows): void {
  client.pragma("temp_store = MEMORY");
  client.transaction(() => {
    for (const view of Object.keys(SUPPLIED) as Supplied[]) {
      const columns = SUPPLIED[view];
      const typed = columns.map(
        (name) => `${name} ${INTEGER_COLUMNS.includes(name) ? "INTEGER" : "TEXT"}`,
      );
      client.exec(`CREATE TEMP TABLE ${view} (${typed})`);
      const insert = client.prepare(
        `INSERT INTO temp.${view} VALUES (${columns.map((name) => `@${name}`)})`,
      );
      for (const row of rows[view]) insert.run(row);
    }
  })();
  for (const [view, select] of Object.entries(RECORDED)) {
    client.exec(`CREATE TEMP VIEW ${view} AS ${select}`);
  }
}
