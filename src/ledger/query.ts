import { DotError, errorCode } from "../model/errors.js";
import { suggest } from "../model/suggest.js";
import { places } from "../system/places.js";
import { type Connection, connect, driver, type Ledger } from "./connection.js";
import { createViews, type SuppliedRows, VIEW_NAMES } from "./views.js";

type Value = string | number | null;

export interface QueryResult {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Value[])[];
}

/** A query without end, such as a recursion, stops here and not when memory runs out. */
const MAX_ROWS = 2_000_000;

/** SQLite's codes for an error in the statement. Any other code means a problem with the ledger. */
const STATEMENT_FAULTS = /^SQLITE_(ERROR|MISMATCH|TOOBIG|RANGE)/;

const EXAMPLE = `dot query "SELECT path, state FROM inventory"`;

/** Runs one statement of the user's, on a connection of its own that cannot write. */
export function runQuery(ledger: Ledger, supplied: SuppliedRows, sql: string): QueryResult {
  const own = driver(ledger);
  const client = connect(own.memory ? own.serialize() : places().ledger, { readonly: true });
  try {
    createViews(client, supplied);
    client.pragma("query_only = ON");
    return execute(client, sql);
  } finally {
    client.close();
  }
}

function execute(client: Connection, sql: string): QueryResult {
  try {
    const statement = client.prepare<[], unknown[]>(sql);
    // ATTACH and VACUUM INTO, which could make a file elsewhere, return no rows.
    if (!statement.reader || !statement.readonly) throw notAQuery();
    const rows: Value[][] = [];
    for (const row of statement.raw().safeIntegers().iterate()) {
      if (rows.push(row.map(plain)) > MAX_ROWS) throw tooManyRows();
    }
    return { columns: distinct(statement.columns().map(({ name }) => name)), rows };
  } catch (error) {
    // better-sqlite3 throws these two for no statement, several, or a parameter.
    const isMisuse = error instanceof RangeError || error instanceof TypeError;
    const isFault = isMisuse || STATEMENT_FAULTS.test(errorCode(error) ?? "");
    if (!isFault || !(error instanceof Error)) throw error;
    if (error.message.startsWith("cannot modify")) throw notAQuery();
    throw new DotError(
      "bad-query",
      `the query failed: ${error.message}`,
      hintFor(client, error.message),
      { cause: error },
    );
  }
}

function hintFor(client: Connection, message: string): string {
  const [, kind, name = ""] = /^no such (table|column): "?(?:\w+\.)?([^"]+)/.exec(message) ?? [];
  if (kind === "table") {
    const near = suggest(name, VIEW_NAMES);
    return near ? `did you mean ${near}?` : `the views are ${VIEW_NAMES.join(", ")}`;
  }
  if (kind !== "column") return `give one statement, such as ${EXAMPLE}`;
  const columnsOf = client
    .prepare<[string], string>("SELECT name FROM pragma_table_info(?)")
    .pluck();
  const near = suggest(
    name,
    VIEW_NAMES.flatMap((view) => columnsOf.all(view)),
  );
  return near && near !== name
    ? `did you mean ${near}? Text goes in single quotes`
    : "`dot query --help` lists the columns. Text goes in single quotes";
}

/** Bytes become hex digits, and an integer too large for JSON becomes text. */
function plain(value: unknown): Value {
  if (Buffer.isBuffer(value)) return value.toString("hex");
  if (typeof value !== "bigint") return value as Value;
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

/** A join can give two columns one name, and JSON would keep only the last. */
function distinct(names: readonly string[]): string[] {
  return names.map((name, at) => {
    const earlier = names.slice(0, at).filter((other) => other === name).length;
    return earlier === 0 ? name : `${name}:${earlier}`;
  });
}

function notAQuery(): DotError {
  return new DotError("read-only", "dot query is read-only", `use SELECT, as in ${EXAMPLE}`);
}

function tooManyRows(): DotError {
  return new DotError("bad-query", `the query gives more than ${MAX_ROWS} rows`, "add a LIMIT");
}
