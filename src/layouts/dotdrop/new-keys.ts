import type { Mapping } from "../../formats/yaml.js";
import type { Entry } from "../../model/entry.js";
import type { Path } from "../../model/paths.js";
import { stat } from "../../system/read.js";
import { sourcesIn } from "../entry-collector.js";
import { cannotHold } from "../errors.js";
import { parsePattern } from "../gitignore.js";
import type { TrackOptions } from "../repo-editor.js";
import { type Dotfile, defaultLink, type Link, parseLink, type Setup } from "./dotfile.js";
import { ignorePatterns } from "./patterns.js";
import { readTemplateKind } from "./template-kind.js";

/** The keys that `track` has to write, beyond what the target's dotfile or the defaults say. */
export function keysToTrack(
  target: Path,
  options: TrackOptions,
  owner: Dotfile | undefined,
  entries: ReadonlyMap<Path, Entry>,
  setup: Setup,
): Mapping {
  const { repo } = setup;
  if (options.encrypt) throw cannotHold(repo, "a file encrypted with age");
  if (options.method === "hardlink" && repo.method !== "hardlink")
    throw cannotHold(repo, "a hard link");
  const keys: Mapping = {};
  const now = owner ?? defaultsOf(setup);
  const link = linkFor(options, owner, setup);
  if (link !== now.link) keys.link = link;

  // A file that merely holds dotdrop's delimiters must not come back rendered.
  const isNew = (path: Path): boolean => !entries.has(path) && stat(path)?.isFile() === true;
  const files = options.directory ? sourcesIn([target]) : [target];
  const hasRawTags = (): boolean =>
    files.some((path) => isNew(path) && readTemplateKind(path) === "tags");
  if (options.template && !now.template) keys.template = true;
  if (!options.template && now.template && !(owner && options.directory) && hasRawTags())
    keys.template = false;

  const ignored = (options.ignore ?? []).map(asDotdropPattern);
  for (const list of ["cmpignore", "upignore"] as const) {
    const present = owner?.target === target ? owner.spec[list] : [];
    const patterns = new Set([...present, ...ignored]);
    if (patterns.size > present.length) keys[list] = [...patterns];
  }
  return keys;
}

/** The keys that a path needs to keep its settings when it moves out of a directory. */
export function keysToInherit(former: Dotfile, owner: Dotfile | undefined, setup: Setup): Mapping {
  const now = owner ?? defaultsOf(setup);
  const link = former.link === "link_children" ? "absolute" : former.link;
  return {
    ...(!owner && link !== now.link && { link }),
    ...(former.template !== now.template && { template: former.template }),
  };
}

function defaultsOf({ main: { settings }, repo }: Setup): { link: Link; template: boolean } {
  return {
    link: parseLink(defaultLink(settings, repo)) ?? "nolink",
    template: settings.template_dotfile_default ?? true,
  };
}

function linkFor(
  { method, linkDirectory, directory }: TrackOptions,
  owner: Dotfile | undefined,
  { main, repo }: Setup,
): Link {
  const { link_on_import, link_by_default } = main.settings;
  const onImport =
    repo.method === null
      ? (link_on_import ?? String(link_by_default ?? false))
      : defaultLink(main.settings, repo);
  const usual = owner?.link ?? parseLink(onImport) ?? "nolink";
  const whole = usual === "relative" ? usual : "absolute";
  if (linkDirectory) return whole;
  if (method === "symlink" && usual === "nolink") return directory ? "link_children" : whole;
  if (method !== undefined && method !== "symlink") return "nolink";
  return usual === "link_children" && !directory && !owner ? whole : usual;
}

/** A pattern for the whole config. dotdrop matches it against absolute paths, on any host. */
export function sharedPattern(typed: string, { repo, main }: Setup): string {
  const { isNegated, glob } = parsePattern(typed);
  const pattern = `*/${glob.replace(/\*\*\/?/g, "*")}`;
  if ([repo.target, main.dotpath].some((root) => ignorePatterns([pattern], [])(root, true))) {
    throw cannotHold(
      repo,
      `the pattern ${typed}, which would match every file by a directory above it`,
    );
  }
  return isNegated ? `!${pattern}` : pattern;
}

/** Converts a pattern from gitignore's syntax, in which only a slash anchors it to the top. */
function asDotdropPattern(pattern: string): string {
  const [, not = "", body = ""] = /^(!?)(.*?)\/?$/s.exec(pattern) ?? [];
  const anchored = body.includes("/") ? body.replace(/^\//, "") : `*/${body}`;
  return not + anchored.replace(/\*\*\/?/g, "*") + (pattern.endsWith("/") ? "/*" : "");
}
