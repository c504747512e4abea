import type { SourceEdit } from "../model/entry.js";
import { DotError } from "../model/errors.js";
import { formatMode } from "../model/mode.js";
import {
  ancestorsOf,
  comparePaths,
  isWithin,
  joinPath,
  type Path,
  rebase,
  relativePath,
} from "../model/paths.js";
import type { Repo } from "../model/repo.js";
import { toPath } from "../system/home.js";
import { lstat } from "../system/read.js";
import { readConfig } from "../text/encoding.js";
import { MODES_FILE } from "./detect.js";
import type { RepoContents } from "./layout.js";
import type { RepoEditor } from "./repo-editor.js";
import { mayChangeDirectory } from "./trust.js";

// git does not store who may read a file, and most other tools' configs have no key for it. dot
// keeps those permissions in a file of its own, at the top of such a repo.

const HEADER = "# Permissions that git does not keep, by target. dot writes this file.\n";
const NOTE = /^\s*([0-7]{3,4})\s+(\S.*?)\s*$/;

/**
 * Adds the permissions in that file to a repo's entries, and makes the repo's editor write them
 * there.
 */
export function withModesFile(contents: RepoContents, repo: Repo): RepoContents {
  const file = joinPath(repo.path, MODES_FILE);
  const notes = parseNotes(readConfig(file)?.text ?? "", file, repo);
  const edit = async (): Promise<RepoEditor> =>
    withModeNotes(await contents.edit(), notes, file, repo);
  if (notes.size === 0 && !lstat(file)) return { ...contents, edit };

  const entries = contents.entries
    .filter(({ source }) => source !== file)
    .map((entry) => {
      const mode = entry.origin.type === "directory" ? undefined : notes.get(entry.target);
      return mode === undefined ? entry : { ...entry, mode };
    });
  const directoryModes = new Map(contents.directoryModes);
  for (const path of new Set(entries.flatMap(({ target }) => ancestorsOf(target)))) {
    const mode = notes.get(path);
    if (mode !== undefined && mayChangeDirectory(repo, path)) directoryModes.set(path, mode);
  }
  return {
    ...contents,
    entries,
    directoryModes,
    configFiles: [...contents.configFiles, file],
    edit,
  };
}

/** The editor, with the permissions that it cannot store kept in that file. */
function withModeNotes(
  editor: RepoEditor,
  before: ReadonlyMap<Path, number>,
  file: Path,
  repo: Repo,
): RepoEditor {
  const notes = new Map(before);
  const within = (root: Path): [Path, number][] =>
    [...notes].filter(([path]) => isWithin(path, root));
  const own: Pick<RepoEditor, "setMode" | "untrack" | "rename" | "edits"> = {
    setMode(target, mode) {
      if (editor.setMode(target, mode) || mode === null) notes.delete(target);
      else notes.set(target, mode);
      return true;
    },
    untrack(target, options) {
      editor.untrack(target, options);
      for (const [path] of within(target)) notes.delete(path);
    },
    rename(from, to) {
      editor.rename(from, to);
      for (const [path, mode] of within(from)) {
        notes.delete(path);
        notes.set(rebase(path, from, to), mode);
      }
    },
    edits(): SourceEdit[] {
      const text = notesText(notes, repo);
      if (text === notesText(before, repo)) return editor.edits();
      return [...editor.edits(), { path: file, bytes: Buffer.from(HEADER + text) }];
    },
  };
  // An editor's other abilities are lost here. Only layouts with `storesModes` have any.
  return {
    track: editor.track.bind(editor),
    entryFor: editor.entryFor.bind(editor),
    setIgnored: editor.setIgnored?.bind(editor),
    ignores: editor.ignores?.bind(editor),
    linkedDirectoryEntry: editor.linkedDirectoryEntry?.bind(editor),
    addDirectory: editor.addDirectory?.bind(editor),
    setLink: editor.setLink?.bind(editor),
    stillUses: editor.stillUses?.bind(editor),
    allowSecret: editor.allowSecret?.bind(editor),
    ...own,
  };
}

function parseNotes(text: string, file: Path, { target }: Repo): Map<Path, number> {
  const notes = new Map<Path, number>();
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    if (/^\s*(?:#|$)/.test(line)) continue;
    const [, digits, name] = NOTE.exec(line) ?? [];
    if (digits === undefined || name === undefined) {
      const hint = "write a mode and a path, such as `0600 .ssh/config`";
      throw new DotError("config", `${file}, line ${index + 1} cannot be read`, hint);
    }
    const path = toPath(
      name.replace(/%([0-7][0-9A-F])/g, (_, hex) => `${Buffer.from(hex, "hex")}`),
      target,
    );
    const mode = Number.parseInt(digits, 8);
    // Two hosts may each have noted a mode, and a merge keeps both lines.
    notes.set(path, mode & (notes.get(path) ?? mode));
  }
  return notes;
}

function notesText(notes: ReadonlyMap<Path, number>, { target }: Repo): string {
  return [...notes]
    .sort(([a], [b]) => comparePaths(a, b))
    .map(([path, mode]) => {
      const name = isWithin(path, target) ? `./${relativePath(path, target)}` : path;
      const escaped = name.replace(/[%\r\n\t]| $/g, encodeURIComponent);
      return `${formatMode(mode)} ${escaped.replace(/^\.\/(?![~\s])/, "")}\n`;
    })
    .join("");
}
