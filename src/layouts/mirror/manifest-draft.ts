import { isDeepStrictEqual } from "node:util";
import { isScalar, isSeq } from "yaml";
import { asMapping, type Mapping, type YamlFile } from "../../formats/yaml.js";
import { rewriteYaml } from "../../formats/yaml-edit.js";
import type { SourceEdit } from "../../model/entry.js";
import { isWithin, type Path, rebase } from "../../model/paths.js";
import type { ManifestFile } from "./manifest.js";
import { parseFileSettings, parseManifest, YAML_OPTIONS } from "./manifest-schema.js";
import type { PathMapping } from "./path-mapping.js";
import { canonical, type Rules } from "./rules.js";

interface Listed {
  readonly written: string;
  readonly typed: unknown;
}

interface Parsed {
  readonly file: YamlFile;
  readonly original: Mapping;
  readonly files: Map<Path, Listed>;
}

/** The manifest while it is being edited. Each change reaches the rules at once. */
export class ManifestDraft {
  #parsed: Parsed | undefined;
  readonly #untracked = new Map<Path, string>();
  #patterns: readonly string[];
  readonly recipients: string[];

  constructor(
    private readonly source: ManifestFile,
    private readonly names: PathMapping,
    private readonly rules: Rules,
  ) {
    this.#patterns = source.manifest.ignore ?? [];
    this.recipients = [...(source.manifest.recipients ?? [])];
    for (const written of source.manifest.untracked ?? []) {
      this.#untracked.set(canonical(names.read(written)), written);
    }
  }

  /** Lists a key, if it is not yet, with these settings changed; `undefined` drops one. */
  change(key: Path, changes: Mapping): void {
    const listed = this.#files.get(canonical(key));
    const settings = Object.entries({ ...asMapping(listed?.typed), ...changes });
    const typed = Object.fromEntries(settings.filter(([, value]) => value !== undefined));
    this.#put(key, { written: listed?.written ?? this.names.write(key), typed });
  }

  remove(key: Path): void {
    this.#files.delete(canonical(key));
    this.rules.set(key, undefined);
  }

  move(from: Path, to: Path): void {
    for (const [key, { typed }] of within(this.#files, from)) {
      const moved = rebase(key, canonical(from), to);
      this.remove(key);
      this.#put(moved, { written: this.names.write(moved), typed });
    }
  }

  /** Removes the keys at and below a path, except those in `kept`. Returns the keys that stay. */
  removeAll(path: Path, kept: ReadonlySet<Path>): Path[] {
    const keys = within(this.#files, path).map(([key]) => key);
    for (const key of keys) if (!kept.has(key)) this.remove(key);
    this.takeBackAll(path);
    return keys.filter((key) => kept.has(key));
  }

  /** The patterns under the top-level `ignore`. */
  get patterns(): readonly string[] {
    return this.#patterns;
  }

  set patterns(patterns: readonly string[]) {
    this.#patterns = patterns;
    this.rules.setPatterns(patterns);
  }

  letGo(key: Path): void {
    this.#untracked.set(canonical(key), this.names.write(key));
    this.rules.setUntracked(key, true);
  }

  takeBack(key: Path): void {
    if (this.#untracked.delete(canonical(key))) this.rules.setUntracked(key, false);
  }

  takeBackAll(path: Path): void {
    for (const [key] of within(this.#untracked, path)) this.takeBack(key);
  }

  /** The YAML comment at the end of a recipient's line. */
  recipientComment(recipient: string): string | undefined {
    const list = this.#parse().file.document.get("recipients", true);
    const nodes = (isSeq(list) ? list.items : [list]).filter(isScalar);
    return nodes.find(({ value }) => value === recipient)?.comment?.trim();
  }

  edits(): SourceEdit[] {
    const { recipients = [], untracked = [], ignore = [] } = this.source.manifest;
    const lists = [this.recipients, [...this.#untracked.values()], this.#patterns];
    if (!this.#parsed && isDeepStrictEqual(lists, [recipients, untracked, ignore])) return [];

    const { file, original } = this.#parse();
    const files = [...this.#files.values()].map(({ written, typed }) => [written, typed]);
    const sections = [
      ["recipients", recipients, this.recipients],
      ["ignore", ignore, this.#patterns],
      ["files", asMapping(original.files), Object.fromEntries(files)],
      ["untracked", untracked, [...this.#untracked.values()]],
    ] as const;
    const changed = sections.filter(([, before, after]) => !isDeepStrictEqual(before, after));
    if (changed.length === 0) return [];

    const data = { ...original };
    for (const [name, , after] of changed) {
      if (Object.keys(after).length > 0) data[name] = after;
      else delete data[name];
    }
    return [{ path: this.source.path, bytes: rewriteYaml(file, data, YAML_OPTIONS) }];
  }

  get #files(): Map<Path, Listed> {
    return this.#parse().files;
  }

  /** The manifest is parsed at first use, since tracking a file mostly changes nothing in it. */
  #parse(): Parsed {
    if (this.#parsed) return this.#parsed;
    const { file } = parseManifest(this.source.name, this.source.source);
    const original = asMapping(file.data);
    const files = new Map<Path, Listed>();
    for (const [written, typed] of Object.entries(asMapping(original.files))) {
      const key = canonical(this.names.read(written));
      const twin = files.get(key);
      files.set(key, {
        written,
        typed: twin ? { ...asMapping(twin.typed), ...asMapping(typed) } : typed,
      });
    }
    this.#parsed = { file, original, files };
    return this.#parsed;
  }

  #put(key: Path, listed: Listed): void {
    this.#files.set(canonical(key), listed);
    this.rules.set(key, parseFileSettings(listed.typed ?? {}));
  }
}

function within<Value>(map: ReadonlyMap<Path, Value>, path: Path): [Path, Value][] {
  const directory = canonical(path);
  return [...map].filter(([key]) => isWithin(key, directory));
}
