import { posix } from "node:path";
import type { ListedMember, Listing } from "../../../model/download.js";
import { DotError, toProblem } from "../../../model/errors.js";
import { ancestorsOf, joinPath, nameOf, type Path } from "../../../model/paths.js";
import { lstat, readStart } from "../../../system/read.js";
import type { Chosen, ChosenFile } from "../../layout.js";
import type { ChezmoiRepo } from "../chezmoi-repo.js";
import { compileGlob } from "../glob.js";
import { modeFor, withAttributes } from "../names.js";
import type { Fields } from "./fields.js";
import type { External } from "./list.js";

const APPLE_DOUBLE = "0005160700020000";

/** What an `archive` gives. Its patterns match the names before `stripComponents`. */
export function chooseAll(
  { tree, notes, umask }: ChezmoiRepo,
  { target, fields }: External,
  listing: Listing,
  root: Path,
): Chosen {
  const [include, exclude] = [globsOf(fields, "include"), globsOf(fields, "exclude")];
  const isExcluded = (name: string): boolean =>
    exclude.length > 0
      ? exclude.some((matches) => matches(name))
      : include.length > 0 && !include.some((matches) => matches(name));
  const [strip, isWhole] = [fields.number("stripComponents"), fields.flag("exact")];

  const directories = [{ path: target, mode: 0o777 & ~umask, isWhole }];
  const files = new Map<string, ChosenFile>();
  const pruned: string[] = [];
  for (const member of inChezmoisOrder(listing)) {
    if (pruned.some((directory) => member.name.startsWith(directory))) continue;
    if (isExcluded(member.name)) {
      if (member.isDirectory && exclude.length > 0) pruned.push(`${member.name}/`);
      continue;
    }
    const name = posix.normalize(withoutTop(member.name, strip));
    if (name === ".") continue;
    const path = joinPath(target, name);
    if (tree.isIgnored(path) || notes.covers("untracked", path)) {
      if (member.isDirectory) pruned.push(`${member.name}/`);
    } else if (member.isDirectory) {
      directories.push({ path, mode: member.mode & ~umask, isWhole });
    } else if (!isAppleDouble(fields, member, root)) {
      if (files.has(name)) throw refusal(fields, `has ${name} twice`);
      files.set(name, { name, stored: storedName(fields, member), mode: modeOf(member, umask) });
    }
  }
  return { files: [...files.values()], directories };
}

/** What an `archive-file` gives. Its `path` is the name after `stripComponents`. */
export function chooseOne(
  { umask }: ChezmoiRepo,
  { fields }: External,
  listing: Listing,
  root: Path,
): Chosen {
  const [path, strip] = [fields.text("path"), fields.number("stripComponents")];
  const [member, ...others] = inChezmoisOrder(listing).filter(
    (it) => withoutTop(it.name, strip) === path && !isAppleDouble(fields, it, root),
  );
  if (!member || member.isDirectory)
    throw fields.wrong("path", `is ${path}, and the archive has no such file`);
  if (others.some(({ stored }) => stored === member.stored))
    throw refusal(fields, `has ${path} twice`);
  const mode = modeOf(member, umask, fields);
  return { files: [{ name: "", stored: storedName(fields, member), mode }], directories: [] };
}

/** Of a member's mode only three facts count. The keys of the same names can set each. */
export function modeOf({ mode }: { mode: number }, umask: number, fields?: Fields): number {
  const attributes = withAttributes(new Set(), {
    executable: (mode & 0o111) !== 0 || fields?.flag("executable"),
    private: (mode & 0o077) === 0 || fields?.flag("private"),
    readonly: (mode & 0o222) === 0 || fields?.flag("readonly"),
  });
  return modeFor(attributes, false, umask);
}

/**
 * Each directory comes once, and before its files. One that a file has implied, and any of a zip,
 * has the widest mode.
 */
function inChezmoisOrder({ isZip, members }: Listing): ListedMember[] {
  const seen = new Set<string>();
  const directory = (name: string, mode: number): ListedMember[] => {
    if (seen.has(name)) return [];
    seen.add(name);
    return [{ name, isDirectory: true, mode }];
  };
  return members.flatMap((member) => {
    const name = (isZip ? posix.normalize(member.name) : member.name).replace(/\/$/, "");
    if (member.isDirectory) return directory(name, isZip ? 0o777 : member.mode);
    const implied = ancestorsOf(name).flatMap((above) => directory(above, 0o777));
    return [...implied.reverse(), { ...member, name }];
  });
}

/** Empty if nothing is left. */
function withoutTop(name: string, strip: number): string {
  if (strip <= 0) return name;
  const rest = name.split("/").slice(strip);
  return rest.length > 0 ? posix.join(...rest) : "";
}

function globsOf(fields: Fields, name: string): ((name: string) => boolean)[] {
  return fields.texts(name).map((glob) => {
    try {
      return compileGlob(glob);
    } catch (error) {
      const { message, hint } = toProblem(error);
      throw fields.wrong(name, `is wrong: ${message}`, hint);
    }
  });
}

/** macOS packs a file's extended attributes as such a file beside it. */
function isAppleDouble(fields: Fields, { name, stored }: ListedMember, root: Path): boolean {
  if (!stored || !nameOf(name).startsWith("._")) return false;
  if (fields.flag("archive.extractAppleDoubleFiles")) return false;
  const file = joinPath(root, stored);
  return !!lstat(file)?.isFile() && readStart(file, 8).toString("hex") === APPLE_DOUBLE;
}

function storedName(fields: Fields, { name, stored }: ListedMember): string {
  if (stored !== undefined) return stored;
  throw refusal(fields, `has ${JSON.stringify(name)}, which dot does not unpack`);
}

function refusal({ where }: Fields, fault: string): DotError {
  return new DotError(
    "bad-archive",
    `${where}: the archive ${fault}`,
    "leave that out with `exclude`",
  );
}
