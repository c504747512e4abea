import type { Mapping } from "../../content/yaml.js";
import { lstat } from "../../disk/read.js";
import type { Entry, SourceEdit } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { ancestorsOf, isWithin, joinPath, type Path, parentOf, rebase } from "../../model/paths.js";
import type { RepoEditor, TrackOptions } from "../layout.js";
import { Draft } from "./draft.js";
import { declaredEntry, directoryEntry, fileEntry, type Mirror, methodOf } from "./entries.js";
import type { ManifestFile } from "./manifest.js";
import { canonical } from "./rules.js";
import type { Source, SourceTree } from "./tree.js";
import { inLayers } from "./wishes.js";

/** The way back into a mirror. It writes a key only where the defaults would not do. */
export class MirrorEditor implements RepoEditor {
  private readonly draft: Draft;
  private readonly mirror: Mirror;
  /** The winning source of each key that has one. */
  private readonly sources: Map<Path, Source>;
  private readonly directories: Map<Path, Source>;
  /** The paths that were tracked as a profile's variant. */
  private readonly variants = new Map<Path, string>();

  constructor(
    mirror: Mirror,
    file: ManifestFile,
    private readonly tree: SourceTree,
  ) {
    this.draft = new Draft(file, mirror.names, mirror.rules);
    this.mirror = {
      ...mirror,
      manifest: { ...mirror.manifest, recipients: this.draft.recipients },
    };
    this.sources = new Map(inLayers(mirror, tree.files).map((each) => [each.key, each]));
    this.directories = new Map(inLayers(mirror, tree.directories).map((each) => [each.key, each]));
  }

  track(target: Path, options: TrackOptions): void {
    const { rules } = this.mirror;
    const key = rules.keyOf(target);
    if (options.profile !== undefined) this.variants.set(key, checkedName(options.profile));
    this.draft.takeBack(key);
    if (options.recipient && !this.draft.recipients.includes(options.recipient)) {
      this.draft.recipients.push(options.recipient);
    }
    const changes = this.changesFor(key, options);
    if (Object.keys(changes).length > 0 || rules.at(key).untracked) this.draft.change(key, changes);
  }

  entryFor(target: Path): Entry {
    const { rules } = this.mirror;
    const key = rules.keyOf(target);
    const own = rules.own(key) ?? {};
    if (own.link_dir) return directoryEntry(this.mirror, this.directoryAt(key), rules.at(key));
    const settings = rules.at(key);
    const entry =
      declaredEntry(this.mirror, key, own) ?? fileEntry(this.mirror, this.sourceAt(key), settings);
    // A file that is tracked and then not wanted here would be a leftover at once.
    const verdict = this.variantAt(key)
      ? true
      : this.mirror.conditions.wanted(
          settings.conditions.filter(({ text }) => text !== onlyOn(process.platform)),
        );
    if (verdict === true) return entry;
    const problem = verdict || {
      code: "condition",
      message: `${target}: its \`when\` or \`apply_if\` keeps it off this host`,
      hint: "change that condition; `dot edit` opens the manifest",
    };
    return { ...entry, origin: { type: "unknown", problem } };
  }

  ignores(target: Path, isDirectory: boolean): boolean {
    return this.mirror.rules.leavesOut(target, isDirectory);
  }

  linkedDirectoryOf(target: Path): Entry | undefined {
    const { rules } = this.mirror;
    const key = rules.at(rules.keyOf(target)).linkedDirectory;
    return key === undefined ? undefined : this.entryFor(rules.targetOf(key));
  }

  untrack(target: Path, { keep }: { readonly keep: boolean }): void {
    const key = this.mirror.rules.keyOf(target);
    // The variants that stay behind still need their settings, to be read as what they are.
    const staying = this.otherVariants(key).flatMap((each) => [each.key, ...ancestorsOf(each.key)]);
    const spared = this.draft.removeAll(key, new Set(staying.map(canonical)));
    for (const each of keep ? [key, ...spared] : []) {
      if (!this.mirror.rules.at(each).untracked) this.draft.letGo(each);
    }
  }

  rename(from: Path, to: Path): void {
    const { rules } = this.mirror;
    const [old, key] = [rules.keyOf(from), rules.keyOf(to)];
    const [variant] = this.otherVariants(old);
    if (variant) {
      const hint = "rename every variant in the repo, then run `dot apply` and `dot clean`";
      throw new DotError("variants", `${from} has another variant, at ${variant.path}`, hint);
    }
    const before = rules.at(old);
    this.draft.move(old, key);
    this.draft.takeBackAll(key);
    if (rules.targetOf(key) !== to) this.draft.change(key, { target: undefined });

    // The source's bytes stay as they are, so they must go on meaning the same.
    const after = rules.at(key);
    for (const setting of ["template", "encrypt"] as const) {
      if (before[setting] !== after[setting])
        this.draft.change(key, { [setting]: before[setting] });
    }
    if (before.allowSecret) this.allowSecret(to);
    if (after.untracked) this.draft.change(key, {});
    for (const known of [this.sources, this.directories]) {
      for (const source of [...known.values()].filter((each) => isWithin(each.key, old))) {
        const moved = rebase(source.key, old, key);
        known.set(moved, this.place(moved, source.profile));
      }
    }
  }

  setMode(target: Path, mode: number | null): void {
    const { rules } = this.mirror;
    const key = rules.keyOf(target);
    const own = rules.own(key);
    if ((own?.mode ?? null) === mode) return;
    this.draft.change(key, { mode: mode?.toString(8).padStart(4, "0") });
    const needed =
      Object.keys(rules.own(key) ?? {}).length > 0 || rules.at(parentOf(key) ?? key).untracked;
    if (!needed) this.draft.remove(key);
  }

  allowSecret(target: Path): void {
    const key = this.mirror.rules.keyOf(target);
    if (!this.mirror.rules.at(key).allowSecret) this.draft.change(key, { allow_secret: true });
  }

  edits(): SourceEdit[] {
    return this.draft.edits();
  }

  private changesFor(key: Path, options: TrackOptions): Mapping {
    const { rules, names } = this.mirror;
    const now = rules.at(key);
    const own = rules.own(key) ?? {};
    const generated = options.template || options.encrypt;
    if ((generated || options.linkDirectory) && (own.concat ?? own.link) !== undefined) {
      const hint = "remove its `concat` or `link` from dot.yaml first";
      throw new DotError("generated", `${key} has no source of its own`, hint);
    }

    const changes: Mapping = {};
    const inWhole = [key, ...ancestorsOf(key)].some((above) => rules.own(above)?.whole);
    if (options.directory && !inWhole) changes.whole = true;
    if (options.linkDirectory && !now.linkedDirectory) changes.link_dir = true;
    if (own.link_dir && !options.linkDirectory && (options.method || generated))
      changes.link_dir = undefined;
    const method = methodOf(this.mirror, { ...now, linkedDirectory: undefined });
    if (options.method && options.method !== method && !options.linkDirectory)
      changes.method = options.method;
    if (options.template && !now.template) changes.template = true;
    if (options.encrypt && !now.encrypt) changes.encrypt = true;
    if (options.template && now.encrypt) changes.encrypt = false;
    if (options.encrypt && now.template) changes.template = false;
    const patterns = new Set([...(own.ignore ?? []), ...(options.ignore ?? [])]);
    if (patterns.size > (own.ignore?.length ?? 0)) changes.ignore = [...patterns];

    const elsewhere = Object.entries(options.targets ?? {}).filter(([, path]) => path !== key);
    if (elsewhere.length > 0 && own.target === undefined) {
      changes.target = Object.fromEntries(elsewhere.map(([os, path]) => [os, names.write(path)]));
    }
    const [only, ...others] = Object.keys(options.targets ?? {});
    if (only && others.length === 0 && own.when === undefined) changes.when = onlyOn(only);
    return changes;
  }

  /** The sources at and below a key that this host does not use. */
  private otherVariants(key: Path): Source[] {
    return this.tree.files.filter(
      (each) => isWithin(each.key, key) && this.sources.get(each.key) !== each,
    );
  }

  private sourceAt(key: Path): Source {
    const { linkedDirectory } = this.mirror.rules.at(key);
    if (linkedDirectory) return this.place(key, this.directoryAt(linkedDirectory).profile);
    return this.variantAt(key) ?? this.sources.get(key) ?? this.place(key, this.profileAround(key));
  }

  private directoryAt(key: Path): Source {
    return this.variantAt(key) ?? this.directories.get(key) ?? this.place(key, undefined);
  }

  private variantAt(key: Path): Source | undefined {
    if (this.variants.size === 0) return undefined;
    const tracked = [key, ...ancestorsOf(key)].find((above) => this.variants.has(above));
    return tracked === undefined ? undefined : this.place(key, this.variants.get(tracked));
  }

  /** A new file in a whole directory that only one profile has belongs to that profile. */
  private profileAround(key: Path): string | undefined {
    const whole = ancestorsOf(key).find((above) => this.mirror.rules.own(above)?.whole);
    const profile = whole === undefined ? undefined : this.directories.get(whole)?.profile;
    return whole === undefined || !profile || lstat(this.place(whole, undefined).path)
      ? undefined
      : profile;
  }

  private place(key: Path, profile: string | undefined): Source {
    const { repo, names } = this.mirror;
    return { key, profile, path: joinPath(repo.path, names.sourceOf({ key, profile })) };
  }
}

/** The one condition that the editor writes itself, and so can answer without the engine. */
function onlyOn(os: string): string {
  return `os == '${os}'`;
}

function checkedName(profile: string): string {
  if (/^[^./\0][^/\0]*$/.test(profile)) return profile;
  throw new DotError(
    "usage",
    `"${profile}" cannot name a profile`,
    "use a plain word, such as work",
  );
}
