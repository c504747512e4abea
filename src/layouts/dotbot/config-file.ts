import { applyEdits, findNodeAtLocation, modify, parseTree } from "jsonc-parser";
import { asMapping, type Mapping } from "../../formats/yaml.js";
import { type RewriteOptions, rewriteYaml } from "../../formats/yaml-edit.js";
import type { Path } from "../../model/paths.js";
import { decodeText, type Text } from "../../text/encoding.js";
import type { Config } from "./dotbot-repo.js";
import { AS_PYYAML, isJson, parseFile, parseTasks, type Task } from "./schema.js";

type Location = readonly (string | number)[];

/** One config while it is edited. What an edit does not touch stays as it was typed. */
export class ConfigFile {
  source: Text;
  #tasks: readonly Task[] | undefined;

  constructor(
    readonly path: Path,
    { source, tasks }: Config,
  ) {
    this.source = source;
    this.#tasks = tasks;
  }

  get tasks(): readonly Task[] {
    this.#tasks ??= parseTasks(this.path, this.source);
    return this.#tasks;
  }

  /** The value as it is written, without defaults. */
  get(location: Location): unknown {
    return valueAt(parseFile(this.path, this.source).data, location);
  }

  /** `undefined` removes the key or item. The index after the last adds an item. */
  set(location: Location, value: unknown): void {
    if (!isJson(this.path)) {
      this.#rewriteYaml((data) => withValue(data ?? [], location, value));
      return;
    }
    const { text } = this.source;
    const indent = /^[ \t]+/m.exec(text)?.[0] ?? "  ";
    const formattingOptions = { insertSpaces: indent[0] === " ", tabSize: indent.length };
    this.#setText(applyEdits(text, modify(text, [...location], value, { formattingOptions })));
  }

  /** Gives a mapping's key another name, in its place. */
  rename(mapping: Location, from: string, to: string): void {
    if (!isJson(this.path)) {
      const renamed = (data: unknown): unknown => {
        const pairs = Object.entries(asMapping(valueAt(data, mapping)));
        const value = Object.fromEntries(pairs.map(([key, it]) => [key === from ? to : key, it]));
        return withValue(data, mapping, value);
      };
      this.#rewriteYaml(renamed, { renames: new Map([[from, to]]) });
      return;
    }
    const { text } = this.source;
    const tree = parseTree(text);
    const key = tree && findNodeAtLocation(tree, [...mapping, from])?.parent?.children?.[0];
    if (!key) return;
    this.#setText(
      applyEdits(text, [{ offset: key.offset, length: key.length, content: JSON.stringify(to) }]),
    );
  }

  #rewriteYaml(change: (data: unknown) => unknown, options: RewriteOptions = {}): void {
    const file = parseFile(this.path, this.source);
    const bytes = rewriteYaml(file, change(file.data), {
      ...AS_PYYAML,
      inOctal: ["mode"],
      ...options,
    });
    this.#setText(decodeText(bytes).text);
  }

  #setText(text: string): void {
    this.source = { ...this.source, text };
    this.#tasks = undefined;
  }
}

function valueAt(data: unknown, location: Location): unknown {
  return location.reduce((value, step) => (value as Mapping | undefined)?.[step], data);
}

function withValue(data: unknown, [step, ...rest]: Location, value: unknown): unknown {
  if (step === undefined) return value;
  const changed = withValue(valueAt(data, [step]), rest, value);
  if (Array.isArray(data))
    return data.toSpliced(Number(step), 1, ...(changed === undefined ? [] : [changed]));
  const { [step]: _, ...others } = asMapping(data);
  return changed === undefined ? others : { ...asMapping(data), [step]: changed };
}
