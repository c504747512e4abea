import type { Entry } from "../../model/entry.js";
import { toProblem } from "../../model/errors.js";
import { isPrivate } from "../../model/mode.js";
import { isWithin, joinPath, type Path, relativePath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { isDirectory, lstat, realLocation, realPath } from "../../system/read.js";
import { EntryCollector, fileEntry, sourcesIn, unknownEntry } from "../entry-collector.js";
import type { LayoutContext, LayoutResult, Shell } from "../layout.js";
import { Backup, type Item, RESERVED } from "./backup.js";
import { readConfigs, unknownKeys } from "./config.js";
import { BackupEditor } from "./editor.js";

export function readBackup(repo: Repo, context: LayoutContext): LayoutResult {
  const files = readConfigs(repo);
  const backup = new Backup(
    repo,
    context.host.os,
    files.map(({ config }) => config),
  );
  const scan = new Scan(repo, backup, context.shell);
  scan.found.warnings.push(...files.flatMap(unknownKeys));

  if (files.length === 0 && isDirectory(joinPath(repo.path, "configs"))) {
    scan.found.warnings.push(`${repo.path}/configs is left out: no config says where its files go`);
  }

  const hidden = scan.found.hiddenBy(backup.dotfiles);
  if (backup.takesAllDotfiles) scan.addAllDotfiles();
  else if (hidden) scan.found.unknown.push({ path: repo.target, problem: hidden });
  for (const item of backup.items) scan.addItem(item);
  scan.addFonts();

  const ignores = (target: Path, isDirectory = false): boolean =>
    backup.ignores(target, isDirectory) || scan.elsewhere.some((path) => isWithin(target, path));
  const entries = [...scan.entries.values()].filter(({ target }) => !ignores(target));
  const folders = ["dotfiles", "configs", "fonts"].map((name) => joinPath(repo.path, name));
  return {
    ...scan.found.collected(),
    entries,
    trackedDirectories: scan.whole,
    directoryModes: new Map([...backup.modes].filter(([target]) => !scan.entries.has(target))),
    manifest: files.at(-1)?.path ?? null,
    configFiles: [
      ...files.map(({ path }) => path).filter((path) => isWithin(path, repo.path)),
      ...[repo.path, backup.dotfiles].map((directory) => joinPath(directory, ".gitignore")),
    ],
    ignores,
    ignoreRules: () =>
      [
        ...new Set(
          files.flatMap(({ config: { dot } }) => [
            ...(dot?.untracked ?? []),
            ...(dot?.ignore ?? []),
          ]),
        ),
      ].map((rule) => ({ directory: repo.target, rule })),
    needsTrust: () =>
      backup.items.flatMap(({ target, conditions }) =>
        [conditions.backup_condition, conditions.reinstall_condition].flatMap((command) =>
          command ? `the condition of ${target}: ${command}` : [],
        ),
      ),
    neverCommits: (source) => backup.neverCommits(source),
    sources: () => sourcesIn(folders).filter((source) => !isReserved(source, backup)),
    edit: async () => new BackupEditor(repo, context.host.os, files, entries),
  };
}

class Scan {
  readonly found: EntryCollector;
  readonly entries = new Map<Path, Entry>();
  readonly whole: Path[] = [];
  /** Targets whose `reinstall_condition` says that they are for other machines. */
  readonly elsewhere: Path[] = [];

  constructor(
    private readonly repo: Repo,
    private readonly backup: Backup,
    private readonly shell: Shell,
  ) {
    this.found = new EntryCollector(repo);
  }

  addAllDotfiles(): void {
    const { dotfiles } = this.backup;
    const targetOf = (file: string): Path => this.backup.targetOfListed(file.replace(/^:/, "/"));
    for (const file of this.#filesAt(dotfiles, targetOf, (path) => RESERVED.test(path))) {
      if (file !== "") this.#add(this.#buildEntry(targetOf(file), joinPath(dotfiles, file)));
    }
  }

  addFonts(): void {
    const { fonts, userFonts } = this.backup;
    for (const file of this.#filesAt(
      fonts,
      () => userFonts,
      (path) => /(?:^|\/)\./.test(path),
    )) {
      const source = joinPath(fonts, file);
      if (file !== "") this.#add(this.#buildEntry(this.backup.targetOfFont(source), source));
    }
  }

  /** The default config lists files that few people have, so one without a source is no fault. */
  addItem({ target, source, conditions }: Item): void {
    if (isReserved(source, this.backup)) return;
    const { backup_condition: saveIf, reinstall_condition: applyIf } = conditions;
    const holds = (condition: string): boolean => this.shell.run(condition).status === 0;
    const entries = this.#filesAt(source, (file) => joinPath(target, file)).map((file) => ({
      ...this.#buildEntry(joinPath(target, file), joinPath(source, file)),
      maySave: saveIf ? () => holds(saveIf) : undefined,
    }));
    if (entries.length === 0) return;
    try {
      if (applyIf && !holds(applyIf)) return void this.elsewhere.push(target);
    } catch (error) {
      for (const entry of entries) this.#add(unknownEntry(entry, toProblem(error)));
      return;
    }
    for (const entry of entries) this.#add(entry);
    if (isDirectory(source)) this.whole.push(target);
  }

  #add(entry: Entry): void {
    this.entries.set(entry.target, entry);
  }

  /** The files below a source; for a source that is a file, the empty path. */
  #filesAt(
    source: Path,
    targetOf: (file: string) => Path,
    excludes?: (file: string) => boolean,
  ): string[] {
    const found = lstat(source);
    if (found === undefined) return [];
    if (!isWithin(realLocation(source), realPath(this.repo.path))) {
      this.found.warnings.push(`skipped ${source}: it leads out of the repo`);
      return [];
    }
    return found.isDirectory() ? this.found.filesIn(source, targetOf, excludes) : [""];
  }

  /**
   * A source that git ignores, such as `.ssh`, keeps its own permissions, so the entry uses them.
   */
  #buildEntry(target: Path, source: Path): Entry {
    const isLocal = this.backup.neverCommits(source);
    const held = isLocal ? (lstat(source)?.mode ?? 0o777) & 0o777 : 0o777;
    const mode = this.backup.modes.get(target) ?? (isPrivate(held) ? held : undefined);
    const entry = fileEntry(this.repo, target, source, this.repo.method ?? "copy");
    return { ...entry, mode, allowSecret: this.backup.allowsSecret(target, source) };
  }
}

function isReserved(source: Path, { dotfiles }: Backup): boolean {
  return isWithin(source, dotfiles) && RESERVED.test(relativePath(source, dotfiles));
}
