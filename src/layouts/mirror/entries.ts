import type { Action, Entry, GeneratedOrigin, Origin, SourceText } from "../../model/entry.js";
import { type Path, parentOf } from "../../model/paths.js";
import type { Method, Repo } from "../../model/repo.js";
import type { SecretCache } from "../../model/secret-cache.js";
import { shellPath } from "../../model/shell-word.js";
import { encryptedOrigin } from "../../secrets/age-origin.js";
import { expandLinkText, toPath } from "../../system/home.js";
import { lstat } from "../../system/read.js";
import type { Conditions } from "./conditions.js";
import type { FileSettings, Manifest } from "./manifest-schema.js";
import { buildPart } from "./part-settings.js";
import type { PathMapping } from "./path-mapping.js";
import type { EffectiveSettings, Rules } from "./rules.js";
import type { Source } from "./tree.js";

/** All that is needed to say what one source means on this host. */
export interface Mirror {
  readonly repo: Repo;
  readonly manifest: Manifest;
  readonly names: PathMapping;
  readonly rules: Rules;
  readonly conditions: Conditions;
  /** The profiles that the profile includes, and then itself. */
  readonly chain: readonly string[];
  readonly template: (source: Path, text?: SourceText) => GeneratedOrigin;
  /** Renders a value of the manifest. `what` names it in an error. */
  readonly render: (text: string, what: string) => string;
  readonly secretCache: SecretCache;
}

const AS_IT_IS: Origin = { type: "file" };

/** macOS replaces a link with a file whenever it writes one of these. */
const PREFERENCES = /\/Library\/Preferences\/.*\.plist$/;

export function fileEntry(mirror: Mirror, source: Source, settings: EffectiveSettings): Entry {
  const { rules } = mirror;
  const { linkedDirectory } = settings;
  const origin = buildOrigin(mirror, source, settings);
  const asked =
    origin.type === "file" && !needsCopy(settings) ? chooseMethod(mirror, settings) : "copy";
  const isLinked = asked !== "copy" && !PREFERENCES.test(rules.targetOf(source.key, settings));
  return entryAt(mirror, source.key, settings, {
    source: source.path,
    origin,
    method: isLinked ? asked : "copy",
    linkedDirectory,
    profile: source.profile,
  });
}

export function directoryEntry(mirror: Mirror, source: Source, settings: EffectiveSettings): Entry {
  const making = {
    source: source.path,
    origin: { type: "directory" },
    method: "symlink",
    profile: source.profile,
  } as const;
  return { ...entryAt(mirror, source.key, settings, making), mode: undefined };
}

/** A `link` or a `concat`, which the manifest alone describes; undefined for any other key. */
export function declaredEntry(mirror: Mirror, key: Path, own: FileSettings): Entry | undefined {
  let origin: Origin;
  if (own.link !== undefined) {
    origin = { type: "link", to: expandLinkText(own.link) };
  } else if (own.concat !== undefined) {
    const beside = !/^[~/]/.test(own.concat);
    const pattern = beside ? toPath(own.concat, parentOf(key)) : mirror.names.read(own.concat);
    origin = { type: "concat", pattern };
  } else {
    return undefined;
  }
  return entryAt(mirror, key, mirror.rules.at(key), { source: null, origin, method: "copy" });
}

export function downloadEntry(
  mirror: Mirror,
  key: Path,
  settings: EffectiveSettings,
  origin: Origin,
): Entry {
  const { linkedDirectory } = settings;
  if (linkedDirectory) origin = cannotBeLinked(key, "downloaded", linkedDirectory);
  return entryAt(mirror, key, settings, { source: null, origin, method: "copy" });
}

export function buildActions({ repo, manifest }: Mirror, names: readonly string[]): Action[] {
  return names.flatMap((name) => {
    const command = manifest.actions?.[name];
    return command === undefined ? [] : [{ name, repo: repo.name, command, cwd: repo.path }];
  });
}

/**
 * The entry is built field by field: spreading an object for each file doubles the time to read a
 * repo.
 */
function entryAt(
  mirror: Mirror,
  key: Path,
  settings: EffectiveSettings,
  {
    source,
    origin,
    method,
    linkedDirectory,
    profile,
  }: Pick<Entry, "source" | "origin" | "method" | "linkedDirectory" | "profile">,
): Entry {
  const { before, after, managed } = settings;
  return {
    target: mirror.rules.targetOf(key, settings),
    repo: mirror.repo.name,
    source,
    origin,
    method,
    linkedDirectory,
    profile,
    mode: mirror.rules.own(key)?.mode,
    part: buildPart(managed),
    allowSecret: settings.allowSecret,
    before: before.length > 0 ? buildActions(mirror, before) : undefined,
    after: after.length > 0 ? buildActions(mirror, after) : undefined,
    maySave: mirror.conditions.maySave(settings.conditions),
  };
}

/** A link shows all of its source and nothing else. Volatile lines are allowed there, and have no effect. */
function needsCopy({ managed }: EffectiveSettings): boolean {
  const part = buildPart(managed);
  return part !== undefined && part.type !== "volatile";
}

export function chooseMethod({ repo, manifest }: Mirror, settings: EffectiveSettings): Method {
  if (settings.linkedDirectory) return "symlink";
  return settings.method ?? repo.method ?? manifest.method ?? "copy";
}

function buildOrigin(mirror: Mirror, { key, path }: Source, settings: EffectiveSettings): Origin {
  const { template, encrypt, linkedDirectory } = settings;
  // A symlink has no content to render or decrypt, and is never followed.
  const isGenerated = template || encrypt;
  if (!(isGenerated || (linkedDirectory && needsCopy(settings))) || lstat(path)?.isSymbolicLink())
    return AS_IT_IS;
  if (linkedDirectory)
    return cannotBeLinked(key, isGenerated ? "generated" : "managed in part", linkedDirectory);
  if (!encrypt) return mirror.template(path);
  const { repo, manifest, secretCache: cache } = mirror;
  return encryptedOrigin(
    { path, repo: repo.name, recipients: manifest.recipients ?? [], cache },
    template ? (text) => mirror.template(path, text) : undefined,
  );
}

function cannotBeLinked(key: Path, what: string, directory: Path): Origin {
  const message = `${key} is ${what}, so it cannot lie in the linked directory ${directory}`;
  const hint = `link each file instead: \`dot track --method symlink ${shellPath(directory)}\``;
  return { type: "unknown", problem: { code: "config", message, hint } };
}
