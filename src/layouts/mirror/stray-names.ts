import { readdirSync } from "node:fs";
import { expand } from "../../disk/home.js";
import { isDirectory, lstat } from "../../disk/read.js";
import { joinPath, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { suggest } from "../../model/suggest.js";
import type { FileSettings, Manifest } from "./manifest-schema.js";
import { Names, PROFILES } from "./names.js";

/** Warnings about the names in a manifest that lead nowhere: most likely they are mistyped. */
export function strayNames(repo: Repo, manifest: Manifest, manifestName: string): string[] {
  if (!manifest.files && !manifest.profiles) return [];
  const directory = joinPath(repo.path, PROFILES);
  const withVariants = attempt(() => isDirectory(directory) && readdirSync(expand(directory)));
  const variants = withVariants || [];
  return [...strayKeys(repo, manifest, variants), ...strayIncludes(manifest, variants)].map(
    (warning) => `${manifestName}: ${warning}`,
  );
}

function strayKeys(repo: Repo, { files = {} }: Manifest, variants: readonly string[]): string[] {
  const names = new Names(repo.target);
  const listed = Object.entries(files);
  const declared = listed
    .filter(([, own]) => own.directory || (own.concat ?? own.link) !== undefined)
    .map(([written]) => `${names.read(written)}/`);
  const hasSource = (key: Path): boolean =>
    [undefined, ...variants].some((profile) => {
      const source = names.sourceOf({ key, profile });
      const forms = [source, source.normalize("NFC"), source.normalize("NFD")];
      return forms.some((form) => attempt(() => lstat(joinPath(repo.path, form))) !== undefined);
    });
  return listed.flatMap(([written, own]) => {
    if (!needsSource(own)) return [];
    const key = names.read(written);
    if (hasSource(key) || declared.some((path) => path.startsWith(`${key}/`))) return [];
    const cure = /[*?]/.test(written)
      ? "a key is one file or directory, not a pattern"
      : "track that file, or mend the key with `dot edit`";
    return [`the settings of ${written} reach no file of the repo; ${cure}`];
  });
}

/** A directory's `mode` or `ignore` rightly outlives its last file, and git keeps no empty one. */
function needsSource(own: FileSettings): boolean {
  return !own.whole && Object.keys(own).some((key) => key !== "mode" && key !== "ignore");
}

/** An included profile needs no definition, so only one that is much like another is doubted. */
function strayIncludes({ profiles = {} }: Manifest, variants: readonly string[]): string[] {
  const defined = [...Object.keys(profiles), ...variants];
  return Object.entries(profiles).flatMap(([name, { include = [] }]) =>
    include.flatMap((included) => {
      const others = defined.filter((other) => other !== name);
      const meant = defined.includes(included) ? undefined : suggest(included, others);
      if (!meant) return [];
      const cure = `write "${meant}", or list it under \`profiles\``;
      return [`"${name}" includes "${included}", which is not defined; ${cure}`];
    }),
  );
}

/** False where it cannot be told: what is unreadable is reported with the repo's files. */
function attempt<Value>(look: () => Value): Value | false {
  try {
    return look();
  } catch {
    return false;
  }
}
