import { rmSync } from "node:fs";
import { expand } from "../disk/home.js";
import { nameOf } from "../model/paths.js";
import { type Git, joinRecords } from "./git.js";
import { commitOf } from "./objects.js";

const NAMED_IN_SUBJECT = 3;
const NAMED_IN_BODY = 200;

/**
 * Commits these files and no others. The commit is built in an index of its own, so whatever the
 * user has staged stays staged; `update-index` heeds no `.gitignore` and no nested `.git`.
 * Returns false if git stores them just as they were.
 */
export function commitOnly(git: Git, names: readonly string[], host: string): boolean {
  const add = ["update-index", "--add", "--remove", "--replace", "-z", "--stdin"];
  const input = joinRecords(names);
  git.run(add, { input });
  return withScratchIndex(git, (scratch, file) => {
    const head = commitOf(git, "HEAD");
    // Starting from the real index keeps its timestamps, so that git need not read every file.
    if (head) git.run(["read-tree", "--reset", "-i", `--index-output=${file}`, head]);
    scratch.run(add, { input });
    if (head && scratch.attempt(["diff-index", "--cached", "--quiet", head, "--"]).ok) return false;
    withIdentity(scratch, host).run(["commit", "--quiet", "--cleanup=whitespace", "--file=-"], {
      input: messageFor(names, host),
    });
    return true;
  });
}

export function withScratchIndex<T>(git: Git, work: (scratch: Git, file: string) => T): T {
  const file = expand(git.ownFile(`dot-index-${process.pid}`));
  try {
    return work(git.with({ env: { GIT_INDEX_FILE: file } }), file);
  } finally {
    rmSync(file, { force: true });
  }
}

/** Where git does not know who the user is, the host signs for them. Nothing is configured. */
export function withIdentity(git: Git, host: string): Git {
  if (git.attempt(["var", "GIT_COMMITTER_IDENT"]).ok) return git;
  const name = git.ask(["config", "user.name"]) || `dot on ${host}`;
  const email = git.ask(["config", "user.email"]) || `dot@${host}`;
  return git.with({ config: { "user.name": name, "user.email": email } });
}

function messageFor(names: readonly string[], host: string): string {
  const shown = names.slice(0, NAMED_IN_BODY).map(quoted);
  const some = names.slice(0, NAMED_IN_SUBJECT).map((name) => quoted(nameOf(name)));
  const more = (count: number): string =>
    names.length > count ? ` and ${names.length - count} more` : "";
  const subject = `${host}: update ${some.join(", ")}${more(NAMED_IN_SUBJECT)}`;
  return `${subject}\n\n${shown.join("\n")}${more(NAMED_IN_BODY)}\n`;
}

function quoted(name: string): string {
  return /\p{Cc}/u.test(name) ? JSON.stringify(name) : name;
}
