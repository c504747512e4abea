import type { Entry } from "../../model/entry.js";
import { isWithin, joinPath, type Path, relativePath } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { expandLinkText } from "../../system/home.js";
import { lstat } from "../../system/read.js";
import { namesIn, resolvesTo } from "../detect.js";
import { EntryCollector, fileEntry, sourcesIn } from "../entry-collector.js";
import type { LayoutResult } from "../layout.js";
import { awaitingSubmodules } from "../source-links.js";
import { DotfilesrcEditor } from "./editor.js";
import { RcSettings, readRcFiles } from "./settings.js";

export function readDotfilesrc(repo: Repo): LayoutResult {
  const files = readRcFiles(repo);
  const settings = new RcSettings(repo, files);
  const found = new EntryCollector(repo);
  found.warnings.push(...settings.warnings);
  const method = repo.method ?? "symlink";
  /** The source of every directory whose children are linked one by one. */
  const packages = new Map<Path, Path>();

  const unprefixed: string[] = [];

  const addChildren = (directory: Path, into: Path): void => {
    packages.set(into, directory);
    const hidden = found.hiddenBy(directory);
    if (hidden) found.unknown.push({ path: into, problem: hidden });
    const atTop = directory === repo.path;
    for (const name of namesIn(directory).filter((name) => !settings.ignores(name))) {
      const source = joinPath(directory, name);
      const target = joinPath(into, settings.targetName(name, atTop));
      if (atTop && !name.startsWith(settings.prefix)) {
        unprefixed.push(name);
      } else if (!lstat(source)?.isDirectory()) {
        found.entries.push({ ...fileEntry(repo, target, source, method), linksToLinks: true });
      } else if (settings.isPackage(relativePath(source, repo.path))) {
        addChildren(source, target);
      } else {
        addDirectory(source, target);
      }
    }
  };

  const addDirectory = (source: Path, target: Path): void => {
    const inside = found
      .filesIn(source, (file) => joinPath(target, file))
      .map((file) => fileEntry(repo, joinPath(target, file), joinPath(source, file), method));
    if (method !== "symlink" || isLinkedFileByFile(source, target, inside)) {
      for (const entry of inside) found.entries.push(entry);
      return;
    }
    found.entries.push({
      ...fileEntry(repo, target, source, method),
      origin: { type: "directory" },
    });
    for (const entry of inside) found.entries.push({ ...entry, linkedDirectory: target });
  };

  addChildren(repo.path, repo.target);
  if (unprefixed.length > 0) {
    const lack = `names without the prefix "${settings.prefix}" are left out`;
    found.warnings.push(`${repo.path}: ${lack}; list them under ignore: ${unprefixed.join(", ")}`);
  }
  for (const [target, to] of settings.externals) found.entries.push(external(repo, target, to));

  const entries = awaitingSubmodules(found.entries, repo.path).map((entry) =>
    entry.source && settings.secrets.has(entry.source) ? { ...entry, allowSecret: true } : entry,
  );
  const [user, own] = files;
  return {
    ...found.collected(),
    entries,
    manifest: lstat(own.path) || !lstat(user.path) ? own.path : user.path,
    configFiles: files.map(({ path }) => path).filter((path) => isWithin(path, repo.path)),
    ignores: (target) => settings.ignoresTarget(target, packages.keys()),
    ignoreRules: () => settings.patterns.map((rule) => ({ directory: repo.target, rule })),
    sources: () => sourcesIn([repo.path]).filter((source) => source !== own.path),
    edit: async () => new DotfilesrcEditor(repo, files, entries, packages),
  };
}

/** The last version of jbernard/dotfiles links each file of a directory, and not the directory. */
function isLinkedFileByFile(source: Path, target: Path, inside: readonly Entry[]): boolean {
  if (!lstat(target)?.isDirectory() || resolvesTo(target, source)) return false;
  return inside.some((entry) => entry.source !== null && resolvesTo(entry.target, entry.source));
}

function external(repo: Repo, target: Path, written: string): Entry {
  const to = expandLinkText(written).replace(/(?<=.)\/+$/, "");
  return { target, repo: repo.name, source: null, origin: { type: "link", to }, method: "copy" };
}
