import { edit, track } from "./edits.js";
import { hasFailingFilter, mendFilter } from "./faults.js";
import { filesAt, filesIn, markersIn, onlyIn } from "./files.js";
import { broken, contains } from "./invariants.js";

export function commit(world, host) {
  return world.byHand(host, "git commit -a", () => {
    const before = filesAt(host.repo, "HEAD");
    world.git(host, "commit", "--all", "--message", "By hand");
    world.intent.changed(before, filesAt(host.repo, "HEAD"));
  });
}

export function fetch(world, host) {
  return world.byHand(host, "git fetch", () => world.git(host, "fetch", "origin"));
}

export function pull(world, host) {
  // Git would delete the file that it cannot smudge, and dot could not tell that from a user's act.
  if (hasFailingFilter(host)) return false;
  return world.byHand(host, "git pull --no-rebase, aborted if it conflicts", () => {
    world.git(host, "pull", "--no-rebase", "--no-edit", "origin", "main");
    if (host.repo.exists(".git/MERGE_HEAD")) world.git(host, "merge", "--abort");
  });
}

export function push(world, host) {
  // It would be the user, and not dot, who brought the purged commit back.
  if (world.intent.purgedCommits.some((each) => contains(host.repo, "HEAD", each))) return false;
  return world.byHand(host, "git push", () => world.git(host, "push", "origin", "main"));
}

/** A change is pushed, another host gets it, and then its commit is dropped from the remote. */
export async function purge(world, host) {
  if (!host.online || hasFailingFilter(host)) return false;
  const { intent, random } = world;
  await world.dot(host, "sync --save");
  const parent = world.tip;
  await random.pick([edit, track])(world, host);
  await world.dot(host, "sync --save");
  const dropped = world.tip;
  await world.dot(random.pick(world.hosts.filter((each) => each !== host)), "sync");

  const isOneCommit =
    host.repo.git("log", "-1", "--format=%H %P") === `${dropped.commit} ${parent.commit}`;
  if (world.tip !== dropped || !isOneCommit) return false;
  if (
    host.repo.git("status", "--porcelain", ...(host.repo.root === host.root ? ["-uno"] : [])) !== ""
  )
    return false;
  await world.byHand(host, "git reset --hard HEAD~ && git push --force", () => {
    intent.changed(dropped.files, parent.files);
    intent.purgedCommits.push(dropped.commit);
    for (const marker of onlyIn(dropped.files, parent.files)) intent.purgedLines.add(marker);
    world.git(host, "reset", "--hard", "HEAD~");
    world.git(host, "push", "--force", "origin", "main");
  });
}

export async function cloneAgain(world, host) {
  if (!host.online) return false;
  if (world.random.chance(0.5)) {
    await edit(world, host);
    await world.dot(host, "save");
  }
  await world.byHand(host, "deletes the repo", () => {
    // Without the old checkout, nothing tells a purged line in home from an unpushed edit.
    world.intent.allowBack(markersIn(Object.values(filesIn(host)).join("")));
    host.repo.remove("");
    host.syncedAt = undefined;
  });
  await world.init(host);
  if (!host.repo.exists(".git") && hasFailingFilter(host)) {
    await mendFilter(world, host);
    await world.init(host);
  }
  if (!host.repo.exists(".git")) broken("init restores a deleted repo", host.repo.root);
}
