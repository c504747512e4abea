import { isExecutable, isPrivate } from "../../model/mode.js";

// chezmoi keeps a target's settings in the name of its source.

/** The prefixes that can follow a name's type, in the only order in which they count. */
const FILE_PREFIXES = {
  file: ["encrypted", "private", "readonly", "empty", "executable"],
  create: ["encrypted", "private", "readonly", "empty", "executable"],
  modify: ["encrypted", "private", "readonly", "executable"],
  run: ["once|onchange", "before|after"],
  symlink: [],
  remove: [],
} as const;
const DIRECTORY_PREFIXES = ["remove", "external", "exact", "private", "readonly"] as const;

type Alternatives<Text> = Text extends `${infer First}|${infer Second}` ? First | Second : Text;

export type FileType = keyof typeof FILE_PREFIXES;
export type Attribute =
  | Alternatives<(typeof FILE_PREFIXES)[FileType][number]>
  | (typeof DIRECTORY_PREFIXES)[number]
  | "template";
export type Attributes = ReadonlySet<Attribute>;

export interface DirectoryName {
  /** The target's name. */
  readonly name: string;
  readonly attributes: Attributes;
}

export interface FileName extends DirectoryName {
  readonly type: FileType;
}

const TYPE = /^(create|modify|run|symlink|remove)_/;
const FILE_LOOKALIKE =
  /^(?:after|before|create|dot|empty|encrypted|executable|literal|modify|once|private|readonly|remove|run|symlink)_/;
const DIRECTORY_LOOKALIKE = /^(?:dot|exact|external|literal|private|readonly|remove)_/;

/** `encryptedSuffix` is the one of the configured encryption, such as `.age`. */
export function parseFileName(source: string, encryptedSuffix: string): FileName {
  const [prefix = "", type = "file"] = (TYPE.exec(source) ?? []) as [string?, FileType?];
  const { name, attributes } = cutPrefixes(source.slice(prefix.length), FILE_PREFIXES[type]);
  let rest = attributes.has("encrypted") ? withoutSuffix(name, encryptedSuffix) : name;
  if (rest.endsWith(".tmpl")) {
    attributes.add("template");
    rest = withoutSuffix(rest, ".tmpl");
  }
  return { type, attributes, name: withoutSuffix(rest, ".literal") };
}

export function parseDirectoryName(source: string): DirectoryName {
  return cutPrefixes(source, DIRECTORY_PREFIXES);
}

export function formatFileName(
  { type, name, attributes }: FileName,
  encryptedSuffix: string,
): string {
  return [
    type === "file" ? "" : `${type}_`,
    prefixesOf(attributes, FILE_PREFIXES[type]),
    escapeName(name, FILE_LOOKALIKE),
    /\.(?:literal|tmpl)$/.test(name) ? ".literal" : "",
    attributes.has("template") ? ".tmpl" : "",
    attributes.has("encrypted") ? encryptedSuffix : "",
  ].join("");
}

export function formatDirectoryName({ name, attributes }: DirectoryName): string {
  return prefixesOf(attributes, DIRECTORY_PREFIXES) + escapeName(name, DIRECTORY_LOOKALIKE);
}

/** Whether a name leads to a child of its directory. `dot_.` would lead to the parent. */
export function isChildName(name: string): boolean {
  return name !== "" && name !== "." && name !== "..";
}

export function modeFor(attributes: Attributes, isDirectory: boolean, umask: number): number {
  const widest = isDirectory || attributes.has("executable") ? 0o777 : 0o666;
  const denied = (attributes.has("private") ? 0o077 : 0) | (attributes.has("readonly") ? 0o222 : 0);
  return widest & ~denied & ~umask;
}

/** A mode that keeps anybody from reading is `private_`, so that no other host gets a wider one. */
export function withMode(
  attributes: Attributes,
  mode: number,
  isDirectory: boolean,
  umask: number,
): Attributes {
  if (modeFor(attributes, isDirectory, umask) === mode) return attributes;
  return withAttributes(attributes, {
    private: isPrivate(mode) || (0o044 & ~umask & ~mode) !== 0,
    readonly: (mode & 0o222) === 0,
    executable: !isDirectory && isExecutable(mode),
  });
}

/** An attribute that is `undefined` in the changes stays as it is. */
export function withAttributes(
  attributes: Attributes,
  changes: { readonly [Name in Attribute]?: boolean | undefined },
): Attributes {
  const changed = new Set(attributes);
  for (const [attribute, isSet] of Object.entries(changes) as [Attribute, boolean?][]) {
    if (isSet) changed.add(attribute);
    else if (isSet === false) changed.delete(attribute);
  }
  return changed;
}

function cutPrefixes(
  source: string,
  prefixes: readonly string[],
): { name: string; attributes: Set<Attribute> } {
  const attributes = new Set<Attribute>();
  let rest = source;
  for (const choices of source.includes("_") ? prefixes : []) {
    const found = alternatives(choices).find((it) => rest.startsWith(`${it}_`));
    if (found === undefined) continue;
    attributes.add(found);
    rest = rest.slice(found.length + 1);
  }
  return { attributes, name: rest.replace(/^dot_|^literal_/, (it) => (it === "dot_" ? "." : "")) };
}

function prefixesOf(attributes: Attributes, prefixes: readonly string[]): string {
  return prefixes
    .flatMap(alternatives)
    .map((it) => (attributes.has(it) ? `${it}_` : ""))
    .join("");
}

function alternatives(choices: string): Attribute[] {
  return choices.split("|") as Attribute[];
}

function escapeName(name: string, lookalike: RegExp): string {
  if (name.startsWith(".")) return `dot_${name.slice(1)}`;
  return lookalike.test(name) ? `literal_${name}` : name;
}

function withoutSuffix(name: string, suffix: string): string {
  return name.endsWith(suffix) ? name.slice(0, name.length - suffix.length) : name;
}
