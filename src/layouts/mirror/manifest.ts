import { LOCK_HEADING } from "../../model/download.js";
import { DotError } from "../../model/errors.js";
import { joinPath, type Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import { lstat, readBytes, requireInsideRepo, stat } from "../../system/read.js";
import { decodeText, PLAIN, readConfig, type Text } from "../../text/encoding.js";
import type { LayoutContext } from "../layout.js";
import type { Manifest } from "./manifest-schema.js";
import { LIKE_MANIFEST, PathMapping } from "./path-mapping.js";
import { LOCK, usesSetupKeys } from "./setup-keys.js";
import { findUnusedKeys } from "./unused-keys.js";

export const MANIFEST = "dot.yaml";

/** What a new manifest starts as. */
export const BLANK_MANIFEST = `# Settings for dot, all optional. This directory mirrors home: .vimrc here is ~/.vimrc.
# Keys: method, ignore, files, vars, ask, commands, secrets, profiles, setup, actions, after_apply, recipients.
`;

export interface ManifestFile {
  readonly path: Path;
  /** The manifest's name in messages. */
  readonly name: string;
  readonly source: Text;
  readonly manifest: Manifest;
  readonly names: PathMapping;
  readonly warnings: readonly string[];
}

/** A manifest that is absent, or all comments, does not even load the YAML parser. */
export async function readManifest(repo: Repo, context: LayoutContext): Promise<ManifestFile> {
  const path = joinPath(repo.path, MANIFEST);
  const name = `${repo.name}/${MANIFEST}`;
  if (lstat(path)?.isSymbolicLink() && !stat(requireInsideRepo(path, repo.path))) {
    throw new DotError("config", `${name} is a link to nothing`, "fix or remove that link");
  }
  context.requireContent(path);
  const source = readConfig(path) ?? { text: BLANK_MANIFEST, format: PLAIN };
  const parse = async (): Promise<Manifest> =>
    (await import("./manifest-schema.js")).parseManifest(name, source).manifest;
  const manifest = /^[ \t]*[^#\s]/m.test(source.text)
    ? await context.cached(name, source.text, parse)
    : {};
  const names = new PathMapping(repo.target, usesSetupKeys(manifest) || hasOwnLock(repo));
  const warnings = [...warnIfShared(path), ...findUnusedKeys(repo, { manifest, name, names })];
  return { path, name, source, manifest, names, warnings };
}

/** A lock that dot wrote stays dot's own after the last download is gone. */
function hasOwnLock(repo: Repo): boolean {
  const lock = joinPath(repo.path, LOCK);
  return lstat(lock)?.isFile() === true && readBytes(lock).includes(LOCK_HEADING);
}

const MANIFEST_KEY =
  /^[\s{["]*(?:method|ignore|untracked|vars|commands|secrets|ask|setup|recipients|files|profiles|actions|after_apply)\b["\s]*[:=.\]]/m;

/**
 * Refuses a manifest under a wrong name. If dot passed over it, templates and encrypted files would
 * be deployed as they are.
 */
export function refuseMisnamed(
  { path: top }: Repo,
  files: readonly { readonly path: Path }[],
): void {
  for (const { path } of files) {
    const name = path.length < top.length + 16 ? path.slice(top.length + 1) : "";
    if (!LIKE_MANIFEST.test(name) || !lstat(path)?.isFile()) continue;
    if (!MANIFEST_KEY.test(decodeText(readBytes(path)).text)) continue;
    throw new DotError(
      "config",
      `${path} looks like a manifest, and only ${MANIFEST} is read as one`,
      `put its settings into ${MANIFEST}; if it is a file for home, move it to _home/${name}`,
    );
  }
}

/** Whoever can write the manifest can run commands as its user. */
function warnIfShared(path: Path): string[] {
  const stats = stat(path);
  if (!stats) return [];
  // With a umask of 002, each user has a group of their own, numbered like themselves.
  const byOthers = stats.mode & (stats.gid === stats.uid ? 0o002 : 0o022);
  if (!byOthers) return [];
  return [
    `others can write to ${path}, and so run commands as you; run \`chmod go-w ${shellPath(path)}\``,
  ];
}
