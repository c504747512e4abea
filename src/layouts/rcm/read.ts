import type { Action, Entry } from "../../model/entry.js";
import { DotError, type Problem } from "../../model/errors.js";
import { isWithin, joinPath, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import { exists, isDirectory, realLocation } from "../../system/read.js";
import { sourcesIn, unknownEntry } from "../entry-collector.js";
import type { LayoutContext, LayoutResult } from "../layout.js";
import { Notes } from "../notes.js";
import { hookActions } from "./hooks.js";
import { excludesTarget, profileOf } from "./layer.js";
import { hostNames, Layers } from "./layers.js";
import { Listing } from "./list.js";
import { readRcrc, reposRcrc, requireShellText, type Setting, usersRcrc } from "./rcrc.js";
import { RcrcDraft } from "./rcrc-draft.js";
import { readSettings } from "./settings.js";

/** The variables that only choose among folders, each with the start of those folders' names. */
const CHOOSERS: Partial<Record<Setting, string>> = { TAGS: "tag-", HOSTNAME: "host-" };

export async function readRcm(repo: Repo, context: LayoutContext): Promise<LayoutResult> {
  const own = reposRcrc(repo.path, hostNames(context));
  const rcrc = readRcrc(repo.config ? [requireConfig(repo.config)] : [usersRcrc(), ...own]);
  if (rcrc.path && isWithin(rcrc.path, repo.path)) context.requireContent(rcrc.path);
  requireShellText(rcrc);
  const { settings, unknown, heldBack } = await readSettings(rcrc, repo, context);
  const configured = {
    manifest: rcrc.path ?? null,
    needsTrust: () => (rcrc.rest === "" ? [] : [`the shell code in ${rcrc.path}`]),
  };
  if (heldBack && unknown.some((name) => !CHOOSERS[name])) {
    const edit = (): Promise<never> => Promise.reject(DotError.from(heldBack));
    return {
      ...configured,
      entries: [],
      unknown: [{ path: repo.target, problem: heldBack }],
      edit,
    };
  }

  const layers = new Layers(repo, settings);
  const folders = layers.foldersFor(context);
  const used = layers.of(folders);
  const found = new Listing(repo);
  for (const layer of used) found.add(layer);
  found.warnings.push(...otherDirectoryWarnings(layers, context.repos));
  const notes = new Notes({ repo, destination: layers.destination });
  const entries = [
    ...found.entries.map((it) =>
      notes.covers("allow-secret", it.target) ? { ...it, allowSecret: true } : it,
    ),
    ...(heldBack ? undecidedEntries(repo, layers, unknown, heldBack) : []),
  ];

  const usedHere = used.filter(({ root }) => isWithin(root, repo.path));
  const directories = layers.own.map(({ path }) => path);
  const exporting = !heldBack && /\bexport\b/.test(rcrc.text) ? rcrc.path : undefined;
  const hooks = (name: "pre-up" | "post-up"): Action[] =>
    hookActions(repo, directories, name, exporting);
  const chain = folders.flatMap((folder) => profileOf(folder) ?? []).reverse();
  return {
    ...found.collected(),
    ...configured,
    entries: [...new Map(entries.map((entry) => [entry.target, entry])).values()],
    profiles: [...new Set(layers.all().flatMap(({ profile }) => profile ?? []))],
    chain,
    configFiles: [notes.file, ...(rcrc.path && isWithin(rcrc.path, repo.path) ? [rcrc.path] : [])],
    ignores: (target) => notes.covers("untracked", target) || excludesTarget(usedHere, target),
    ignoreRules: () => settings.EXCLUDES.map((rule) => ({ directory: layers.destination, rule })),
    sources: () => sourcesOf(repo, layers),
    beforeApply: () => hooks("pre-up"),
    afterApply: () => ({ always: hooks("post-up") }),
    edit: async () => {
      const { RcmEditor } = await import("./editor.js");
      return new RcmEditor(repo, new RcrcDraft(repo, rcrc, settings), folders, entries);
    },
  };
}

/** Without its rcrc the repo would deploy other files, so a missing one is no empty one. */
function requireConfig(config: Path): Path {
  if (exists(config)) return config;
  const hint = "bring it back, or add the repo again with another --config";
  throw new DotError("no-such-file", `the config ${config} does not exist`, hint);
}

/** While the tags or the host name are unknown, so is each file that such a folder has. */
function undecidedEntries(
  repo: Repo,
  layers: Layers,
  unknown: readonly Setting[],
  problem: Problem,
): Entry[] {
  const starts = unknown.flatMap((name) => CHOOSERS[name] ?? []);
  return (starts.length > 0 ? layers.all() : [])
    .filter(({ place }) => starts.some((start) => place.folder.startsWith(start)))
    .flatMap((layer) => new Listing(repo).add(layer).entries)
    .map((entry) => unknownEntry(entry, problem));
}

function otherDirectoryWarnings({ directories }: Layers, repos: readonly Repo[]): string[] {
  return directories
    .filter(({ path }) => isDirectory(path) && !repos.some((repo) => isWithin(path, repo.path)))
    .map(
      ({ path }) =>
        `DOTFILES_DIRS also names ${path}, whose files are not managed: run \`dot repo add ${shellPath(path)}\``,
    );
}

/** git knows a file behind a linked directory by its real path, and the link as a file. */
function sourcesOf(repo: Repo, layers: Layers): Path[] {
  const deployed = layers.all().flatMap((layer) => {
    const { entries, followed } = new Listing(repo).add(layer);
    const files = entries.flatMap(({ source, origin }) => (origin.type === "file" && source) || []);
    return followed.length === 0 ? files : [...followed, ...files].map(realLocation);
  });
  const hooks = sourcesIn(layers.own.map(({ path }) => joinPath(path, "hooks")));
  return [...new Set([...deployed, ...hooks])].filter((path) => isWithin(path, repo.path));
}
