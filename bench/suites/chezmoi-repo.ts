import { cpSync } from "node:fs";
import { basename, resolve } from "node:path";
import { CHEZMOI_SOURCE, makeChezmoiRepo } from "../chezmoi-repo.js";
import { Home } from "../home.js";
import { isOnPath } from "../peers.js";
import { number, type Row, ratio, skipped } from "../results.js";
import type { Rows, Scale } from "../suite.js";
import { race } from "../timing.js";

/** Both tools look at one chezmoi repo, in one home. `homes` hold real repos, to take in place of a generated one. */
export async function* templates({ size, rounds }: Scale, homes: readonly string[]): Rows {
  if (!isOnPath("chezmoi")) return yield skipped("a chezmoi repo", "chezmoi");
  for (const given of homes.length > 0 ? homes : [undefined]) {
    const home = new Home();
    if (given === undefined) makeChezmoiRepo(home, size(200));
    else cpSync(given, home.path, { recursive: true, verbatimSymlinks: true });
    const name = given === undefined ? "a chezmoi repo" : basename(resolve(given));
    yield await compare(home, name, rounds(101));
  }
}

async function compare(home: Home, name: string, rounds: number): Promise<Row> {
  const chezmoi = (...args: string[]): Buffer => home.run("chezmoi", ["--no-tty", ...args]);
  chezmoi("apply", "--force");
  home.dot(["repo", "add", CHEZMOI_SOURCE, "--trust"]);
  // It fetches what `drift` only reads, and runs the scripts that every apply runs.
  home.dot(["apply"]);
  const times = await race(
    { ours: () => home.dot(["drift"]), theirs: () => chezmoi("status") },
    rounds,
  );

  const count = (type: string): string =>
    number(chezmoi("managed", "-0", "--include", type).filter((byte) => byte === 0).length);
  const work = `clean \`drift\` of ${name}, ${count("files")} files, ${count("templates")} templates`;
  return ratio(work, times.ours, "`chezmoi status`", times.theirs, 1);
}
