import type { Mapping } from "../../formats/yaml.js";
import type { Entry, SourceEdit } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { formatMode } from "../../model/mode.js";
import { ancestorsOf, isWithin, type Path, parentOf } from "../../model/paths.js";
import { PLATFORM } from "../../system/os.js";
import { lstat } from "../../system/read.js";
import type { IgnoreRule, RepoEditor, TrackOptions } from "../repo-editor.js";
import { declaredEntry, directoryEntry, fileEntry, type Mirror } from "./entries.js";
import { setIgnored } from "./ignore-lists.js";
import type { ManifestFile } from "./manifest.js";
import { ManifestDraft } from "./manifest-draft.js";
import { partSettingsToTrack } from "./part-settings.js";
import { Placement } from "./placement.js";
import { canonical } from "./rules.js";
import { onlyOn, settingsToTrack } from "./track-settings.js";
import type { SourceTree } from "./tree.js";

/** Edits a mirror's manifest. It writes a key only where the defaults would give another result. */
export class MirrorEditor implements RepoEditor {
  readonly #draft: ManifestDraft;
  readonly #mirror: Mirror;
  readonly #placement: Placement;
  readonly #tree: SourceTree;

  constructor(mirror: Mirror, file: ManifestFile, tree: SourceTree) {
    this.#draft = new ManifestDraft(file, mirror.names, mirror.rules);
    const { recipients } = this.#draft;
    this.#mirror = { ...mirror, manifest: { ...mirror.manifest, recipients } };
    this.#placement = new Placement(mirror, tree);
    this.#tree = tree;
  }

  track(target: Path, options: TrackOptions): void {
    const { rules } = this.#mirror;
    const key = rules.keyOf(target);
    if (options.profile !== undefined) this.#placement.choose(key, options.profile);
    this.#draft.takeBack(key);
    if (options.recipient && !this.#draft.recipients.includes(options.recipient)) {
      this.#draft.recipients.push(options.recipient);
    }
    const changes = settingsToTrack(this.#mirror, key, options);
    if (Object.keys(changes).length > 0 || rules.at(key).untracked)
      this.#draft.change(key, changes);
  }

  entryFor(target: Path): Entry {
    const [mirror, placement] = [this.#mirror, this.#placement];
    const key = mirror.rules.keyOf(target);
    const own = mirror.rules.own(key) ?? {};
    const settings = mirror.rules.at(key);
    if (own.link_dir) return directoryEntry(mirror, placement.directory(key), settings);
    const entry =
      declaredEntry(mirror, key, own) ?? fileEntry(mirror, placement.file(key), settings);
    if (placement.chosenFor(key) !== undefined) return entry;

    // The conditions must hold on this host, or the file would be a leftover as soon as it is
    // tracked.
    const open = settings.conditions.filter(({ text }) => text !== onlyOn(PLATFORM));
    const verdict = mirror.conditions.wanted(open);
    if (verdict === true) return entry;
    const problem = verdict || {
      code: "condition",
      message: `${target}: its \`when\` or \`apply_if\` keeps it off this host`,
      hint: "change that condition; `dot edit` opens the manifest",
    };
    return { ...entry, origin: { type: "unknown", problem } };
  }

  setIgnored(rule: IgnoreRule, isIgnored: boolean): void {
    setIgnored(this.#mirror, this.#draft, rule, isIgnored);
  }

  setLocalKeys(target: Path, keys: readonly string[], areLocal: boolean): void {
    const { rules } = this.#mirror;
    const key = rules.keyOf(target);
    const now = rules.own(key)?.local_keys ?? [];
    const local = areLocal
      ? [...new Set([...now, ...keys])]
      : now.filter((it) => !keys.includes(it));
    this.#set(key, { local_keys: local.length > 0 ? local : undefined });
  }

  ignores(target: Path, isDirectory: boolean): boolean {
    return this.#mirror.rules.leavesOut(target, isDirectory);
  }

  linkedDirectoryEntry(target: Path): Entry | undefined {
    const { rules } = this.#mirror;
    const key = rules.at(rules.keyOf(target)).linkedDirectory;
    return key === undefined ? undefined : this.entryFor(rules.targetOf(key));
  }

  untrack(target: Path, { keep }: { readonly keep: boolean }): void {
    const key = this.#mirror.rules.keyOf(target);
    // Other profiles' variants keep the old name, so the settings of the old key stay too.
    const staying = this.#placement
      .otherVariants(key)
      .flatMap((each) => [each.key, ...ancestorsOf(each.key)]);
    const kept = this.#draft.removeAll(key, new Set(staying.map(canonical)));
    for (const each of keep ? [key, ...kept] : []) {
      if (!this.#mirror.rules.at(each).untracked) this.#draft.letGo(each);
    }
  }

  rename(from: Path, to: Path): void {
    const { rules } = this.#mirror;
    const [old, key] = [rules.keyOf(from), rules.keyOf(to)];
    const [variant] = this.#placement.otherVariants(old);
    if (variant) {
      const hint = "rename every variant in the repo, then run `dot apply` and `dot clean`";
      throw new DotError("variants", `${from} has another variant, at ${variant.path}`, hint);
    }
    const before = rules.at(old);
    this.#draft.move(old, key);
    this.#draft.takeBackAll(key);
    if (rules.targetOf(key) !== to) this.#draft.change(key, { target: undefined });

    // The source's bytes do not change, so the new key needs the same settings for reading it.
    const after = rules.at(key);
    for (const setting of ["template", "encrypt"] as const) {
      const was = before[setting];
      if (was !== after[setting]) this.#draft.change(key, { [setting]: was });
    }
    const ofPart = partSettingsToTrack(rules.own(key) ?? {}, after.managed, before.managed);
    if (Object.keys(ofPart).length > 0) this.#draft.change(key, ofPart);
    if (before.allowSecret) this.allowSecret(to);
    if (after.untracked) this.#draft.change(key, {});
    this.#placement.move(old, key);
  }

  setMode(target: Path, mode: number | null): boolean {
    const { rules } = this.#mirror;
    const key = rules.keyOf(target);
    if ((rules.own(key)?.mode ?? null) !== mode)
      this.#set(key, { mode: mode === null ? undefined : formatMode(mode) });
    return true;
  }

  setLink(target: Path, to: string | null): boolean {
    const key = this.#mirror.rules.keyOf(target);
    // A key holds for every profile, and would hide their variants.
    if (to !== null && this.#placement.otherVariants(key).length > 0) return false;
    const content = { template: undefined, encrypt: undefined, mode: undefined };
    this.#set(key, to === null ? { link: undefined } : { ...content, link: to });
    return true;
  }

  addDirectory(target: Path, mode: number | undefined): void {
    const { rules } = this.#mirror;
    const key = rules.keyOf(target);
    const own = rules.own(key) ?? {};
    if (own.link_dir) return;
    if ((own.concat ?? own.link) !== undefined) {
      const hint = "remove its `concat` or `link` from dot.yaml first";
      throw new DotError("generated", `${key} is not a directory in the manifest`, hint);
    }
    this.#draft.takeBack(key);
    if (!own.directory) this.#draft.change(key, { directory: true });
    if (mode !== undefined) this.setMode(target, mode);
  }

  allowSecret(target: Path): void {
    const key = this.#mirror.rules.keyOf(target);
    if (!this.#mirror.rules.at(key).allowSecret) this.#draft.change(key, { allow_secret: true });
  }

  recipients(): readonly string[] {
    return [...this.#draft.recipients];
  }

  recipientComment(recipient: string): string | undefined {
    return this.#draft.recipientComment(recipient);
  }

  setRecipients(recipients: readonly string[]): void {
    // The entries hold this very array.
    this.#draft.recipients.splice(0, Number.POSITIVE_INFINITY, ...recipients);
  }

  encryptedSources(): Path[] {
    const { rules } = this.#mirror;
    const isEncrypted = (key: Path): boolean => rules.at(key).encrypt && !rules.at(key).untracked;
    const marked = [...rules.listed()].map(({ key }) => key).filter(isEncrypted);
    const gap = this.#tree.gaps.find(
      ({ key }) => isEncrypted(key) || marked.some((it) => isWithin(it, key)),
    );
    if (gap) throw DotError.from(gap.problem);
    return this.#tree.files
      .filter(({ key, path }) => isEncrypted(key) && !lstat(path)?.isSymbolicLink())
      .map(({ path }) => path);
  }

  edits(): SourceEdit[] {
    return this.#draft.edits();
  }

  /** Changes a key's settings, and drops the key if it then says nothing. */
  #set(key: Path, changes: Mapping): void {
    const { rules } = this.#mirror;
    this.#draft.change(key, changes);
    const needed =
      Object.keys(rules.own(key) ?? {}).length > 0 || rules.at(parentOf(key) ?? key).untracked;
    if (!needed) this.#draft.remove(key);
  }
}
