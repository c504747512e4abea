import { isDeepStrictEqual } from "node:util";
import { tally } from "../../support/effort.js";
import { keptTexts } from "../../support/ledger.js";
import {
  filesAt,
  filesIn,
  holdsConflictMarker,
  holdsStoredForm,
  isFiltered,
  markersIn,
  onlyIn,
  plainName,
  storedAt,
} from "./files.js";

export function broken(invariant, detail) {
  throw new Error(`Broken invariant: ${invariant}: ${detail}`);
}

/** Whether a branch has this commit in its history. */
export function contains(repo, branch, commit) {
  return repo.git("rev-list", branch).includes(commit);
}

export function checkCommand({ exit, signal, stdout, stderr }) {
  if (![0, 1, 2].includes(exit) || /this is a bug/i.test(stdout + stderr))
    broken("dot does not crash", `it ended with ${signal ?? exit}`);
}

/** No content is lost, and a home holds only what is meant for a home. */
export function checkHomes({ hosts, intent }) {
  for (const host of hosts) {
    const home = filesIn(host);
    for (const [name, text] of Object.entries(home)) {
      const where = `~/${name} on ${host.name} is\n${text}`;
      if (holdsStoredForm(text)) broken("no stored form reaches a home", where);
      if (holdsConflictMarker(text)) broken("no conflict marker reaches a home", where);
      if (text.includes("{{")) broken("no raw template reaches a home", where);
    }
    const gone = intent.writes.filter(
      (write) => write.host === host && !markersIn(home[write.name]).includes(write.marker),
    );
    const kept = gone.length > 0 ? keptTexts(host).flatMap((text) => markersIn(text)) : [];
    for (const { name, marker, overwritten } of gone) {
      const what = `${marker} is gone from ~/${name} on ${host.name}`;
      if (!kept.includes(marker)) broken("no content is lost", `${what}, and is not in its ledger`);
      // The ledger alone is not enough: nobody looks there for an edit that was reverted in silence.
      if (!overwritten && !intent.givenUp.has(marker))
        broken("an edit stays in its home until a user gives it up", what);
    }
  }
}

/** Nothing is pushed that no user did. Also moves the world's `tip` to where the remote is. */
export function checkRemote(world) {
  const { remote, intent, tip: before } = world;
  const commit = remote.git("rev-parse", "main");
  if (commit === before.commit) return;
  const files = filesAt(remote, commit);
  world.tip = { commit, files };

  for (const pushed of remote.git("rev-list", commit, `^${before.commit}`).match(/\w+/g) ?? []) {
    if (intent.purgedCommits.includes(pushed)) broken("nothing purged comes back", pushed);
    for (const [name, text] of Object.entries(storedAt(remote, pushed))) {
      const where = `${name} in ${pushed} is\n${text}`;
      if (holdsConflictMarker(text)) broken("no conflict marker is pushed", where);
      if (isFiltered(name) && markersIn(text).length > 0)
        broken("no plain text is pushed under the filter", where);
    }
  }
  const sources = remote.git("ls-tree", "--name-only", commit).split("\n");
  if (new Set(sources.map(plainName)).size < sources.length)
    broken("no target gets two sources", sources.join(", "));
  for (const name of Object.keys(before.files)) {
    if (!(name in files) && !intent.deletedFiles.has(name))
      broken("only a user deletes a file from the remote", name);
  }
  for (const marker of onlyIn(files, before.files)) {
    if (intent.purgedLines.has(marker)) broken("nothing purged comes back", marker);
  }
  for (const marker of onlyIn(before.files, files)) {
    if (!intent.givenUp.has(marker)) broken("only a user removes a line from the remote", marker);
  }
}

/** After a sync with a network, "No drift" is true. */
export async function checkSync(world, host, exit, output) {
  host.syncedAt = world.tip;
  const isBehind = !contains(host.repo, "HEAD", world.tip.commit);
  if (exit === 1 || isBehind) {
    const { clean, settled } = await world.drift(host);
    if (exit === 1 && settled)
      broken("work that sync left undone shows", `${host.name} is clean, with nothing pending`);
    // Deletions that wait for the user's consent may show as uncommitted files alone.
    if (isBehind && clean && !output.includes("--allow-deletions"))
      broken("a pull that did not happen shows as drift", `${host.name} says "No drift"`);
    tally("simulation check: unfinished sync shows");
  }
  await checkAgreement(world);
}

/** A host cannot know what it has not fetched, so this waits until all have seen the same tip. */
async function checkAgreement(world) {
  world.agrees = false;
  if (!world.hosts.every((host) => host.syncedAt === world.tip)) return;
  for (const host of world.hosts) if (!(await world.drift(host)).settled) return;

  const homes = world.hosts.map((host) =>
    Object.entries(filesIn(host)).map(([name, text]) => [
      name,
      host.mode(name).toString(8),
      // A merge can copy such a line into the template, as plain text.
      text.replace(/ on (laptop|desktop|server)$/gm, " on a host"),
    ]),
  );
  if (!homes.every((home) => isDeepStrictEqual(home, homes[0]))) {
    const shown = homes.map((home, index) => `${world.hosts[index].name}: ${JSON.stringify(home)}`);
    broken("homes agree when no host has drift", `\n${shown.join("\n")}`);
  }
  world.agrees = true;
  tally(`simulation check: homes agree ${world.isEnding ? "at the end" : "during a run"}`);
}
