import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { chmodSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import Database from "better-sqlite3";
import type { HostState } from "../../src/model/host-state.js";
import type { Home } from "../home.js";
import { makeRepo } from "../repo.js";
import { amount, number, ratio } from "../results.js";
import type { Rows, Scale } from "../suite.js";
import { race } from "../timing.js";
import { dot, emptyNode, installed } from "../tools.js";

interface ExportedStates {
  readonly states: readonly HostState[];
}

/** Many hosts that share one remote, each with the states of a real home. */
export async function* hosts({ size, rounds }: Scale): Rows {
  const repo = makeRepo(size(1000));
  const { home } = installed(dot(repo));
  const remote = `${home.path}/remote.git`;
  home.git(["init", "-q", "--bare", "-b", "main", remote]);
  home.dot(["repo", "remote", remote]);
  home.dot(["sync"]);
  const exported = home.json<ExportedStates>(["hosts", "export"]);

  const count = Math.max(size(200), 5);
  publish(home, remote, exported, [1]);
  home.dot(["sync"]);
  const few = gitProcessesOfSync(home);
  publish(
    home,
    remote,
    exported,
    Array.from({ length: count - 2 }, (_, index) => index + 2),
  );
  home.dot(["sync"]);
  assert.equal(home.json<{ hosts: unknown[] }>(["hosts"]).hosts.length, count);

  const times = await race(
    { empty: emptyNode(home), drift: () => home.dot(["drift", "--all-hosts"], { exit: 1 }) },
    rounds(11),
  );
  const all = `${count} hosts of ${number(repo.files.length)} files`;
  yield ratio(`\`drift --all-hosts\`, ${all}`, times.drift, "empty Node", times.empty, 10);

  const imports = watchImports(home);
  const many = gitProcessesOfSync(home);
  const idle = `\`sync\` with nothing new, ${count} hosts`;
  yield amount(`${idle}: git processes, at most as many as with 2`, many, "", few);
  yield amount(`${idle}: entries imported`, imports(), "", 0);
}

/** Publishes the exported state as that of other hosts, each with one file modified. */
function publish(home: Home, remote: string, exported: ExportedStates, numbers: number[]): void {
  const commits = numbers.map((number) => {
    const id = randomUUID();
    const states = exported.states.map((state) => ({
      ...state,
      host: { ...state.host, id, name: `host-${number}` },
      entries: state.entries.map((entry, at) =>
        at === number ? { ...entry, state: "modified" } : entry,
      ),
    }));
    const json = JSON.stringify({ ...exported, states });
    return [
      `commit refs/dot/hosts/${id}`,
      "committer Bench <bench@example.org> 0 +0000",
      "data 0",
      "M 100644 inline state.json",
      `data ${Buffer.byteLength(json)}`,
      `${json}\n`,
    ].join("\n");
  });
  home.git(["fast-import", "--quiet"], { cwd: remote, input: commits.join("") });
}

/** Counted by a `git` ahead on PATH, which notes each call and hands it on. */
function gitProcessesOfSync(home: Home): number {
  const log = home.write("counter/log", "");
  const git = home.write(
    "counter/git",
    '#!/bin/sh\necho >> "$HOME/counter/log"\nPATH=$REAL_PATH exec git "$@"\n',
  );
  chmodSync(git, 0o755);
  home.dot(["sync"], {
    env: { REAL_PATH: home.env.PATH, PATH: `${dirname(git)}:${home.env.PATH}` },
  });
  return readFileSync(log).length;
}

/** From now on a trigger counts the rows that are written to the table of other hosts' entries. */
function watchImports(home: Home): () => number {
  const db = new Database(home.ledger);
  db.exec(`CREATE TABLE imported (path);
    CREATE TRIGGER note AFTER INSERT ON host_entries BEGIN INSERT INTO imported VALUES (new.path); END`);
  return () => {
    const count = db.prepare("SELECT count(*) FROM imported").pluck().get();
    db.close();
    return Number(count);
  };
}
