import { distance } from "fastest-levenshtein";
import { isExecutable } from "../../model/mode.js";
import { ancestorsOf, isWithin, joinPath, nameOf, type Path, parentOf } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { suggest } from "../../model/suggest.js";
import { isDirectory, listNames, lstat, type Stats } from "../../system/read.js";
import type { ManifestFile } from "./manifest.js";
import type { FileSettings, Manifest } from "./manifest-schema.js";
import { type PathMapping, PROFILES } from "./path-mapping.js";
import { urlOf } from "./setup-keys.js";

/** Further keys are named once the user has corrected these. */
const MAX_NAMED = 20;

const FOR_DIRECTORIES = ["whole", "link_dir", "ignore"] as const;

/** What people write in a pattern, and gitignore syntax takes literally. */
const NOT_GITIGNORE: readonly (readonly [form: RegExp, fault: string])[] = [
  [/\{.*,.*\}/, "has braces, which are not expanded; list each pattern"],
  [/, |[,; ]\*|\n./, "is read as one; write a list, such as [a, b]"],
  [/\$(?!\{?HOME\b)\{?[A-Z]{2}/, "has a variable, which is not expanded"],
  [/^\^|\\\..*\$$/, "looks like a regular expression; write it as in .gitignore"],
];

/** Warns about the names in a manifest that match nothing. Most likely they are mistyped. */
export function findUnusedKeys(
  repo: Repo,
  { manifest, name, names }: Pick<ManifestFile, "manifest" | "name" | "names">,
): string[] {
  if (!manifest.files && !manifest.profiles && !manifest.ignore) return [];
  const directory = joinPath(repo.path, PROFILES);
  const withVariants = attempt(() => isDirectory(directory) && listNames(directory));
  const variants = withVariants || [];
  return [
    ...strayKeys(repo, manifest, names, variants),
    ...strayIncludes(manifest, variants),
    ...strayPatterns(manifest),
  ].map((warning) => `${name}: ${warning}`);
}

function strayKeys(
  repo: Repo,
  manifest: Manifest,
  names: PathMapping,
  variants: readonly string[],
): string[] {
  const listed = Object.entries(manifest.files ?? {});
  const declared = listed
    .filter(([, own]) => own.directory || (own.concat ?? own.link ?? urlOf(own)) !== undefined)
    .map(([written]) => `${names.read(written)}/`);
  const downloaded = listed.flatMap(([written, own]) => (urlOf(own) ? names.read(written) : []));
  const sourceOf = (key: Path): Stats | undefined =>
    [undefined, ...variants]
      .map((profile) => names.sourceOf({ key, profile }))
      .flatMap((source) => [...new Set([source, source.normalize("NFC"), source.normalize("NFD")])])
      .reduce<Stats | undefined>(
        (found, form) => found ?? (attempt(() => lstat(joinPath(repo.path, form))) || undefined),
        undefined,
      );
  const warningsOf = (written: string, own: FileSettings): string[] => {
    if (Object.keys(own).length === 0 || own.absent) return [];
    const key = names.read(written);
    if (downloaded.some((root) => isWithin(key, root))) return [];
    const source = sourceOf(key);
    const misplaced = FOR_DIRECTORIES.find((setting) => source?.isFile() && own[setting]);
    if (misplaced) return [`${written} is a file, and "${misplaced}" is a setting for directories`];
    if (source || declared.some((path) => path.startsWith(`${key}/`))) return [];
    const isMistyped = (): boolean =>
      !isDirectory(key) && resemblesSource(repo, names.sourceOf({ key, profile: undefined }));
    if (!needsSource(own) && !attempt(isMistyped)) return [];
    const hint = /[*?]/.test(written)
      ? "a key is one file or directory, not a pattern"
      : "track that file, or fix the key with `dot edit`";
    return [`the settings of ${written} reach no file of the repo; ${hint}`];
  };
  const warnings: string[] = [];
  for (const [written, own] of listed) {
    if (warnings.push(...warningsOf(written, own)) === MAX_NAMED) break;
  }
  return warnings;
}

/**
 * Whether a key is useless without a source. A directory's `mode` or `ignore` is not, since git
 * stores no empty directory.
 */
function needsSource({ mode, ignore: _, ...others }: FileSettings): boolean {
  const isForDirectory = mode === undefined || isExecutable(mode);
  return !others.whole && (!isForDirectory || Object.keys(others).length > 0);
}

/** Whether the first name of a path that the repo lacks is much like one that it has there. */
function resemblesSource(repo: Repo, relative: string): boolean {
  const path = joinPath(repo.path, relative);
  const lacking = [path, ...ancestorsOf(path)].findLast((each) => !lstat(each)) ?? path;
  const name = nameOf(lacking);
  return listNames(parentOf(lacking) ?? lacking).some(
    (other) =>
      other !== ".git" && distance(name, other) <= Math.min(2, Math.floor(name.length / 4)),
  );
}

function strayPatterns({ ignore = [], files = {} }: Manifest): string[] {
  return [...ignore, ...Object.values(files).flatMap((own) => own.ignore ?? [])].flatMap(
    (pattern) => {
      const fault = NOT_GITIGNORE.find(([form]) => form.test(pattern))?.[1];
      return fault ? `the pattern "${pattern}" under \`ignore\` ${fault}` : [];
    },
  );
}

/**
 * An included profile needs no definition, so only a name that is much like another gets a warning.
 */
function strayIncludes({ profiles = {} }: Manifest, variants: readonly string[]): string[] {
  const defined = [...Object.keys(profiles), ...variants];
  return Object.entries(profiles).flatMap(([name, { include = [] }]) =>
    include.flatMap((included) => {
      const others = defined.filter((other) => other !== name);
      const meant = defined.includes(included) ? undefined : suggest(included, others);
      if (!meant) return [];
      const hint = `write "${meant}", or list it under \`profiles\``;
      return [`"${name}" includes "${included}", which is not defined; ${hint}`];
    }),
  );
}

/** Returns false if the check throws. What is unreadable is reported with the repo's files. */
function attempt<Value>(look: () => Value): Value | false {
  try {
    return look();
  } catch {
    return false;
  }
}
