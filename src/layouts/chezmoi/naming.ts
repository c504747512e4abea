import type { SourceNaming } from "../../model/merger.js";
import {
  type Attribute,
  type Attributes,
  type DirectoryName,
  type FileName,
  formatDirectoryName,
  formatFileName,
  parseDirectoryName,
  parseFileName,
} from "./names.js";

/** How git's merge tells that two names are one source. It knows only the usual encrypted suffixes. */
export const NAMING: SourceNaming = {
  identify(name, isDirectory) {
    if (name.startsWith(".")) return `hidden ${name}`;
    if (isDirectory) return `target ${parseDirectoryName(name).name}`;
    const file = parse(name);
    return `${file.type === "run" ? "script" : "target"} ${file.name}`;
  },
  merge(base, ours, theirs, isDirectory) {
    if (base === ours || base === theirs) return base === ours ? theirs : ours;
    return (isDirectory ? mergeDirectoryNames : mergeFileNames)(base ?? "", ours, theirs);
  },
};

function mergeDirectoryNames(base: string, ours: string, theirs: string): string {
  const other = parseDirectoryName(theirs);
  const attributes = joined(parseDirectoryName(base), parseDirectoryName(ours), other);
  return formatDirectoryName({ ...other, attributes });
}

/** Two types exclude each other, and so do a script's attributes. Then one name wins whole. */
function mergeFileNames(base: string, ours: string, theirs: string): string {
  const [was, mine, other] = [parse(base), parse(ours), parse(theirs)];
  if (mine.type !== other.type) return base !== "" && other.type === was.type ? ours : theirs;
  if (other.type === "run") return theirs;
  const attributes = joined(was, mine, other);
  return formatFileName({ ...other, attributes }, suffixOf(theirs) || suffixOf(ours));
}

function parse(name: string): FileName {
  return parseFileName(name, suffixOf(name));
}

function suffixOf(name: string): string {
  return /^(?:create_|modify_)?encrypted_.*(\.age|\.asc)$/.exec(name)?.[1] ?? "";
}

/** An attribute that either side has added is in, and one that either has dropped is out. */
function joined(base: DirectoryName, ours: DirectoryName, theirs: DirectoryName): Attributes {
  const isKept = (it: Attribute): boolean => ours.attributes.has(it) && theirs.attributes.has(it);
  const all = [...ours.attributes, ...theirs.attributes];
  return new Set(all.filter((it) => !base.attributes.has(it) || isKept(it)));
}
