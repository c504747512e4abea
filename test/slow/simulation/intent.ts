import { filesAt, filesIn, markersIn, onlyIn } from "./files.js";

/** What the users did on purpose. The invariants hold dot to account for every other change. */
export class Intent {
  /**
   * `{ host, name, marker, seen, overwritten }` for each line written into a target. It is `seen`
   * once dot has looked at that home, and `overwritten` once its user took it out of there.
   */
  writes = [];
  /** Lines that a user removed, or chose another version over. */
  givenUp = new Set();
  deletedFiles = new Set();
  purgedLines = new Set();
  purgedCommits = [];

  giveUp(markers) {
    for (const marker of markers) this.givenUp.add(marker);
  }

  /** A user who picks a version with a purged line in it has asked for that line back. */
  allowBack(markers) {
    for (const marker of markers) this.purgedLines.delete(marker);
  }

  /** Records a step by hand that took a branch from one set of files to another. */
  changed(before, after) {
    this.giveUp(onlyIn(before, after));
    this.allowBack(onlyIn(after, before));
    for (const name of Object.keys(before)) if (!(name in after)) this.deletedFiles.add(name);
  }

  /** Records that a host's user takes the side `local`, `remote` or `both` in these files. */
  chose(side, names, host, tip) {
    const [home, sources, head] = [filesIn(host), filesIn(host.repo), filesAt(host.repo, "HEAD")];
    for (const name of names) {
      const local = name in sources ? (home[name] ?? sources[name]) : "";
      const kept = markersIn(side === "local" ? local : tip[name]);
      const all = [home, sources, head, tip].flatMap((files) => markersIn(files[name]));
      if (side !== "both") this.giveUp(all.filter((marker) => !kept.includes(marker)));
      if (side !== "remote") this.allowBack(markersIn(`${home[name]} ${sources[name]}`));
    }
  }

  /** To be called after all that a user does without dot. */
  noteOverwrites(host) {
    const home = filesIn(host);
    for (const write of this.writes) {
      if (write.host === host && !markersIn(home[write.name]).includes(write.marker))
        write.overwritten = true;
    }
    this.writes = this.writes.filter(({ seen, overwritten }) => seen || !overwritten);
  }

  noteSeen(host) {
    for (const write of this.writes) if (write.host === host) write.seen = true;
  }
}
