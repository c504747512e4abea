import assert from "node:assert/strict";
import Database from "better-sqlite3";
import { Home } from "../home.js";
import { configText, makeRepo } from "../repo.js";
import { amount, number, ratio } from "../results.js";
import type { Rows, Scale } from "../suite.js";
import { race, settle } from "../timing.js";
import { dot, installed, type Tool } from "../tools.js";

/** An old ledger against a young one, with the same 200 files. */
export async function* versions({ size, rounds }: Scale): Rows {
  const repo = makeRepo(200);
  const [young, old] = [installed(dot(repo)), installed(dot(repo))];
  const count = size(1_000_000);
  const [file = ""] = repo.files;
  addVersions(old.home, count, `~/${file}`);

  const history =
    ({ home }: Tool) =>
    () =>
      home.dot(["history", file]);
  const times = await race(
    { old: old.check, young: young.check, oldHistory: history(old), youngHistory: history(young) },
    rounds(21),
  );
  const stored = `with ${number(count)} versions stored`;
  const bound = 1.25;
  yield ratio(
    `\`history\` ${stored}`,
    times.oldHistory,
    "a young ledger",
    times.youngHistory,
    bound,
  );
  yield ratio(`\`drift\` ${stored}`, times.old, "a young ledger", times.young, bound);
}

/**
 * Real edits would take a day, so these go straight into the tables: a blob each, spread over all
 * files but the one whose history is timed, which must print the same in both ledgers.
 */
function addVersions(home: Home, count: number, spared: string): void {
  const db = new Database(home.ledger);
  const latest = db
    .prepare<[string], { path: string; at: number }>("SELECT * FROM versions WHERE path <> ?")
    .all(spared);
  const addBlob = db.prepare(
    "INSERT INTO blobs (hash, size, encoding, data) VALUES (?, 64, 'raw', randomblob(64))",
  );
  const addVersion = db.prepare(
    `INSERT INTO versions (path, version, at, event, kind, hash, size, mode, blob, secret)
     VALUES (@path, @version, @at, @event, @kind, @hash, 64, @mode, @blob, 0)`,
  );
  const renumber = db.prepare("UPDATE versions SET version = version + ? WHERE path = ?");
  const each = Math.ceil(count / latest.length);
  db.transaction(() => {
    for (const [index, row] of latest.entries()) {
      renumber.run(each, row.path);
      for (let version = 1; version <= each; version++) {
        const hash = (index * each + version).toString(16).padStart(16, "0");
        const at = row.at - (each - version + 1) * 3_600_000;
        addVersion.run({ ...row, version, at, hash, blob: addBlob.run(hash).lastInsertRowid });
      }
    }
  })();
  db.close();
}

/** What daily use costs in disk space, and what a long history costs `blame`. */
export async function* growth({ size, rounds }: Scale): Rows {
  const { home: idle, check } = installed(dot(makeRepo(200)));
  await settle();
  check();
  const idleBytes = idle.ledgerBytes();
  for (let run = 0; run < 20; run++) check();
  yield amount(
    "ledger growth, 20 clean runs of `drift`",
    idle.ledgerBytes() - idleBytes,
    "bytes",
    0,
  );

  const home = new Home();
  const lines = configText("vimrc", 512).split("\n");
  home.dot(["track", home.write(".vimrc", lines.join("\n"))]);
  const before = home.ledgerBytes();
  const edits = size(1000);
  // The first line never changes, so that `blame` has to go through every version.
  const edit = (step: number): void => {
    lines[1 + ((step * 37) % 511)] = configText(step, 1).trim();
    home.write(".vimrc", lines.join("\n"));
    home.dot(["drift", "--quiet"], { exit: 1 });
  };
  for (let step = 0; step < edits; step++) edit(step);
  assert.equal(
    home
      .json<{ versions: { version: number | null }[] }>(["history", ".vimrc"])
      .versions.filter(({ version }) => version).length,
    edits + 1,
  );
  const work = `ledger growth, ${number(edits)} edits of a 20 KB file, each seen by \`drift\``;
  yield amount(work, (home.ledgerBytes() - before) / 1e6, "MB", 10);

  for (let version = edits + 1; version < size(2000); version++) edit(version);
  const times = await race(
    { blame: () => home.dot(["blame", ".vimrc"]), history: () => home.dot(["history", ".vimrc"]) },
    rounds(21),
  );
  const blamed = `\`blame\` of that file, with ${number(size(2000))} versions`;
  yield ratio(blamed, times.blame, "its `history`", times.history, 5);
}
