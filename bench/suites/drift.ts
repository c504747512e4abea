import { appendFileSync } from "node:fs";
import { dirname } from "node:path";
import { Home } from "../home.js";
import { isOnPath } from "../peers.js";
import { makeRepo } from "../repo.js";
import { number, ratio, skipped } from "../results.js";
import type { Rows, Scale } from "../suite.js";
import { medians, race, timed } from "../timing.js";
import { dot, dotdrop, installed, stow, walk, yadm } from "../tools.js";

const PEERS = [
  { command: "dotdrop", label: "`dotdrop compare`, templating off", tool: dotdrop },
  { command: "stow", label: "`stow -n`", tool: stow },
  { command: "yadm", label: "`yadm status`", tool: yadm },
];

/** A large home: clean, with edits, and with templates. */
export async function* drift({ size, rounds }: Scale): Rows {
  const repo = makeRepo(size(10_000));
  const clean = installed(dot(repo));
  const edited = installed(dot(repo)).home;
  const templates = size(100);
  const templated = installed(dot(makeRepo(repo.files.length, { templates })));

  const edit = () => {
    for (const file of repo.files.filter((_, index) => index % 100 === 0)) {
      appendFileSync(`${edited.path}/${file}`, "set edited\n");
    }
  };
  const findEdits = () => edited.dot(["drift"], { exit: 1 });
  edit();
  const times = await race(
    {
      clean: clean.check,
      walk: walk(clean.home, repo),
      edited: findEdits,
      templated: templated.check,
    },
    rounds(11),
  );
  const work = `clean \`drift\`, ${number(repo.files.length)} files`;
  const bound = 1.5;
  yield ratio(work, times.clean, "the walk", times.walk, 2);
  yield ratio("`drift` with 1% edited", times.edited, "the clean run", times.clean, bound);
  yield ratio(
    `\`drift\` with ${templates} templates`,
    times.templated,
    "the clean run",
    times.clean,
    bound,
  );

  // The first run after an edit also has to record the new versions.
  const first = medians(
    {
      clean: () => timed(clean.check),
      edited: () => {
        edit();
        return timed(findEdits);
      },
    },
    rounds(7),
  );
  yield ratio(
    "`drift` that first sees 1% edited",
    first.edited,
    "the clean run",
    first.clean,
    bound,
  );
}

/** The same files, once in the repo and once as a download. */
export async function* downloads({ size, rounds }: Scale): Rows {
  const repo = makeRepo(size(10_000));
  const own = installed(dot(repo));
  const manifest = `files: { ~/.config: { git: "${repo.path}", strip: 1, whole: true } }\n`;
  const path = dirname(new Home().write("dotfiles/dot.yaml", manifest));
  const fetched = installed(dot({ ...repo, path }));
  const times = await race({ own: own.check, fetched: fetched.check }, rounds(11));
  const files = `${number(repo.files.length)} downloaded files`;
  const bound = 1.5;
  yield ratio(`clean \`drift\`, ${files}`, times.fetched, "files of the repo", times.own, bound);
}

/** The same clean home, as each peer checks it. The bound holds against the fastest. */
export async function* peers({ size, rounds }: Scale): Rows {
  const repo = makeRepo(size(10_000));
  const work = `clean \`drift\`, ${number(repo.files.length)} files`;
  const checks: Record<string, () => unknown> = { dot: installed(dot(repo)).check };
  for (const { command, label, tool } of PEERS) {
    if (isOnPath(command)) checks[label] = installed(tool(repo)).check;
    else yield skipped(work, command);
  }
  const { dot: ours = 0, ...theirs } = await race(checks, rounds(5));
  const fastest = Math.min(...Object.values(theirs));
  for (const [label, time] of Object.entries(theirs)) {
    yield ratio(work, ours, label, time, time === fastest ? 1 : undefined);
  }
}
