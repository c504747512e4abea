import type { SourceEdit } from "../model/entry.js";
import { isWithin, joinPath, type Path, rebase, relativePath } from "../model/paths.js";
import type { Repo } from "../model/repo.js";
import { readConfig } from "../text/encoding.js";

/**
 * In a `tracked` directory a new file is an orphan. Each host keeps its own file of an `untracked`
 * path. An `allow-secret` file is committed although it seems to hold a secret.
 */
type NoteType = "tracked" | "untracked" | "allow-secret";

interface Note {
  readonly type: string;
  readonly path: Path;
}

/** The file `.dot-notes`. It has one note a line, so that git can merge two hosts' changes. */
export class Notes {
  readonly file: Path;
  readonly #destination: Path;
  readonly #heading: string;
  #notes: readonly Note[];
  #isChanged = false;

  constructor({ repo, destination }: { repo: Repo; destination: Path }) {
    this.file = joinPath(repo.path, ".dot-notes");
    this.#destination = destination;
    this.#heading = `# What dot knows of this repo and ${repo.layout} has no place for. ${repo.layout} skips this file.`;
    const lines =
      readConfig(this.file)?.text.matchAll(/^([a-z-]+) +((?:\\.|[^\\\n])+?)[ \t]*$/gm) ?? [];
    this.#notes = [...lines].map(([, type = "", written = ""]) => {
      const relative = written.replace(/\\(.)/g, (_, it: string) => (it === "n" ? "\n" : it));
      return { type, path: joinPath(destination, relative) };
    });
  }

  pathsOf(type: NoteType): Path[] {
    return this.#notes.flatMap((note) => (note.type === type ? note.path : []));
  }

  /** Whether the path, or a directory above it, has such a note. */
  covers(type: NoteType, path: Path): boolean {
    return this.#notes.some((note) => note.type === type && isWithin(path, note.path));
  }

  add(type: NoteType, path: Path): void {
    if (!this.covers(type, path)) this.#change([...this.#notes, { type, path }]);
  }

  /** Drops the notes at and below a path: those of one type, or all. */
  drop(path: Path, type?: NoteType): void {
    this.#change(
      this.#notes.filter((it) => !isWithin(it.path, path) || (type ?? it.type) !== it.type),
    );
  }

  rename(from: Path, to: Path): void {
    this.#change(
      this.#notes.map((it) =>
        isWithin(it.path, from) ? { ...it, path: rebase(it.path, from, to) } : it,
      ),
    );
  }

  edits(): SourceEdit[] {
    if (!this.#isChanged) return [];
    const lines = this.#notes.map(({ type, path }) => {
      const relative = relativePath(path, this.#destination);
      return `${type} ${relative
        .replaceAll("\\", "\\\\")
        .replaceAll("\n", "\\n")
        .replace(/[ \t]$/, "\\$&")}\n`;
    });
    const bytes =
      lines.length > 0 ? Buffer.from(`${this.#heading}\n${lines.sort().join("")}`) : null;
    return [{ path: this.file, bytes }];
  }

  #change(notes: readonly Note[]): void {
    this.#isChanged ||= JSON.stringify(notes) !== JSON.stringify(this.#notes);
    this.#notes = notes;
  }
}
