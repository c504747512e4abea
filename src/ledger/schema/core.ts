import { blob, index, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import type { Base } from "../../model/finding.js";
import type { Part } from "../../model/part.js";
import type { Path } from "../../model/paths.js";
import type { LayoutName, Method } from "../../model/repo.js";
import type { Fingerprint } from "../../model/snapshot.js";
import type { StoredChange } from "../journal-format.js";

// Times are milliseconds since 1970. Paths are `~/…` under home, else absolute.

/** This host's id, name and profile, and its standing choices. */
export const settings = sqliteTable("settings", {
  key: text("key").primaryKey(),
  value: text("value").notNull(),
});

export const repos = sqliteTable("repos", {
  name: text("name").primaryKey(),
  path: text("path").$type<Path>().notNull(),
  target: text("target").$type<Path>().notNull(),
  layout: text("layout").$type<LayoutName>().notNull(),
  method: text("method").$type<Method>(),
  config: text("config").$type<Path>(),
  packages: text("packages", { mode: "json" }).$type<readonly string[]>(),
  profile: text("profile"),
  trusted: integer("trusted", { mode: "boolean" }).notNull(),
  position: integer("position").notNull(),
});

/** The base of each target. Its bytes are the blob with its hash and size. */
export const bases = sqliteTable("entries", {
  path: text("path").$type<Path>().primaryKey(),
  kind: text("kind").$type<Fingerprint["kind"]>().notNull(),
  hash: text("hash").notNull(),
  size: integer("size").notNull(),
  mode: integer("mode"),
  repo: text("repo").notNull(),
  source: text("source").$type<Path>(),
  method: text("method").$type<Base["method"]>().notNull(),
  secret: integer("secret", { mode: "boolean" }).notNull(),
  hasNewerVersion: integer("strayed", { mode: "boolean" }).notNull(),
  part: text("part", { mode: "json" }).$type<Part>(),
});

export const directories = sqliteTable("directories", {
  path: text("path").$type<Path>().primaryKey(),
  made: integer("made", { mode: "boolean" }).notNull(),
  mode: integer("mode"),
});

/**
 * The stat cache, for targets and sources alike. It has one row for each directory, because reading
 * one for each file would cost as much as the lstat calls. Any row may be dropped at any time.
 */
export const statCache = sqliteTable("stamps", {
  directory: text("directory").$type<Path>().primaryKey(),
  /** The files' names, joined by slashes. */
  names: text("names").notNull(),
  /** Sixteen hex digits a file. */
  hashes: text("hashes").notNull(),
  /** Size, mtime, ctime and inode for each file, as little-endian doubles. */
  stats: blob("figures", { mode: "buffer" }).notNull(),
});

/** The parse cache. A row is valid while its text and the version of dot stay the same. */
export const memos = sqliteTable("memos", {
  name: text("name").primaryKey(),
  input: text("input").notNull(),
  output: text("output").notNull(),
});

/**
 * Content, kept once. `hash` and `size` are those of the plain bytes. For the encoding `download`,
 * `data` only names the file in the store of downloads that holds them.
 */
export const blobs = sqliteTable(
  "blobs",
  {
    id: integer("id").primaryKey({ autoIncrement: true }),
    hash: text("hash").notNull(),
    size: integer("size").notNull(),
    encoding: text("encoding").$type<"raw" | "deflate" | "age" | "aes" | "download">().notNull(),
    data: blob("data", { mode: "buffer" }).notNull(),
  },
  (table) => [index("blobs_by_hash").on(table.hash)],
);

/** What each path has held. A row without a `kind` says that the file was gone. */
export const versions = sqliteTable(
  "versions",
  {
    path: text("path").$type<Path>().notNull(),
    version: integer("version").notNull(),
    at: integer("at").notNull(),
    event: text("event").notNull(),
    kind: text("kind").$type<Fingerprint["kind"]>(),
    hash: text("hash"),
    size: integer("size"),
    mode: integer("mode"),
    blob: integer("blob"),
    secret: integer("secret", { mode: "boolean" }).notNull(),
    operation: integer("operation"),
  },
  (table) => [primaryKey({ columns: [table.path, table.version] })],
);

export const operations = sqliteTable(
  "operation_log",
  {
    id: integer("id").primaryKey({ autoIncrement: true }),
    at: integer("at").notNull(),
    command: text("command").notNull(),
    /** The command line, as it was typed. */
    typed: text("typed").notNull(),
    /**
     * A row is `open` from when its journal is committed until its result is. One that stays open
     * was interrupted.
     */
    status: text("status").$type<"open" | "done">().notNull(),
    atomic: integer("atomic", { mode: "boolean" }).notNull(),
    undoes: integer("undoes"),
    undone: integer("undone", { mode: "boolean" }).notNull(),
  },
  (table) => [index("operations_by_status").on(table.status)],
);

/** The journal: an operation's changes, in order. Each file in `body` names its blob as `data`. */
export const changes = sqliteTable(
  "changes",
  {
    operation: integer("operation").notNull(),
    position: integer("position").notNull(),
    path: text("path").$type<Path>().notNull(),
    action: text("action"),
    body: text("body", { mode: "json" }).$type<StoredChange>().notNull(),
  },
  (table) => [primaryKey({ columns: [table.operation, table.position] })],
);

/** `after` actions that must still run: their file changed, and they have not yet succeeded. */
export const pendingActions = sqliteTable(
  "pending_actions",
  { path: text("path").$type<Path>().notNull(), name: text("name").notNull() },
  (table) => [primaryKey({ columns: [table.path, table.name] })],
);

/** The mount points below which targets have been seen. */
export const mounts = sqliteTable("mounts", { path: text("path").$type<Path>().primaryKey() });

/** The targets that an untrusted repo wrote, and no longer manages. They never run as scripts. */
export const untrustedFiles = sqliteTable("untrusted_files", {
  path: text("path").$type<Path>().primaryKey(),
  repo: text("repo").notNull(),
});

/** The secret values that were rendered into a target, encrypted with the ledger's key. */
export const secretValues = sqliteTable("secret_values", {
  path: text("path").$type<Path>().primaryKey(),
  data: blob("data", { mode: "buffer" }).notNull(),
});

/** The secret cache. `input` is a hash, and `data` is encrypted with the ledger's key. */
export const fetchedSecrets = sqliteTable(
  "fetched_secrets",
  {
    repo: text("repo").notNull(),
    name: text("name").notNull(),
    input: text("input").notNull(),
    data: blob("data", { mode: "buffer" }).notNull(),
  },
  (table) => [primaryKey({ columns: [table.repo, table.name, table.input] })],
);

/** Each run of a set-up step on this host. */
export const stepRuns = sqliteTable("step_runs", {
  id: integer("id").primaryKey({ autoIncrement: true }),
  repo: text("repo").notNull(),
  name: text("name").notNull(),
  /** A hash of the step's command and its watched files. */
  digest: text("digest").notNull(),
  at: integer("at").notNull(),
  /** A run that was interrupted stays `unfinished`. `marked` is for `dot setup --done`. */
  outcome: text("outcome").$type<"unfinished" | "done" | "failed" | "marked">().notNull(),
  duration: integer("duration"),
  exit: integer("exit"),
});

/**
 * The table has a row while the ledger holds content that was stored without a search for secrets.
 */
export const pendingScans = sqliteTable("owed_scans", { id: integer("id").primaryKey() });
