import type { ListedMember, Listing } from "../model/download.js";
import { errorCode } from "../model/errors.js";
import { usualMode } from "../model/mode.js";
import { comparePaths, joinPath, type Path } from "../model/paths.js";
import { expand } from "../system/home.js";
import { lstat } from "../system/read.js";
import { type Chunks, readChunks, writeChunks } from "../system/streamed-files.js";
import { createDirectory, createSymlink } from "../system/write.js";
import { type Leaf, MemberTree, normalise } from "./member-tree.js";
import { isMisencoded, type Member, type MemberSource, refusedMember } from "./members.js";
import type { Index } from "./store.js";

export interface Unpacked {
  readonly index: Index;
  readonly notes: string[];
  readonly listing?: Listing;
}

/** One member's content, and the names that get it. Hard links give it more than one. */
interface Copies {
  readonly kind: Leaf["kind"];
  readonly names: [string, ...string[]];
}

/**
 * Checks all members, and then writes them into an empty directory. Symlinks are made last, so no
 * write can pass through one, whichever names the disk takes to be the same.
 */
export async function unpack(source: MemberSource, root: Path): Promise<Unpacked> {
  const tree = new MemberTree();
  const members: Member[] = [];
  for await (const member of source.list()) {
    tree.add(member);
    members.push(member);
  }

  for (const name of tree.directories) {
    await create(root, name, (path) => {
      if (!lstat(path)?.isDirectory()) createDirectory(expand(path), usualMode(true));
    });
  }
  const wanted = byPosition(tree.leaves);
  const files: string[] = [];
  const links: [string, string][] = [];
  let position = 0;
  for await (const content of source.contents()) {
    const copies = wanted.get(position++);
    if (copies?.kind === "symlink") {
      const text = await readLinkText(copies.names[0], content);
      for (const name of copies.names) {
        if (isMisencoded(text)) tree.skipped.add("misencoded", name);
        else links.push([name, text]);
      }
    } else if (copies) {
      await writeCopies(root, copies, content);
      for (const name of copies.names) files.push(name);
    }
  }
  for (const [name, text] of links) {
    await create(root, name, (path) => createSymlink(expand(path), text));
    files.push(name);
  }
  const stored = new Set(files);
  return {
    index: { files: files.sort(comparePaths), links },
    notes: tree.skipped.notes(),
    listing: { isZip: source.isZip ?? false, members: members.map((it) => toListed(it, stored)) },
  };
}

function toListed(member: Member, files: ReadonlySet<string>): ListedMember {
  const { kind, name, rawName = name, mode = 0 } = member;
  const stored = normalise(name) ?? "";
  const isStored = files.has(stored) && !isMisencoded(rawName);
  return {
    name: rawName,
    isDirectory: kind === "directory",
    mode,
    stored: isStored ? stored : undefined,
  };
}

function byPosition(leaves: ReadonlyMap<string, Leaf>): Map<number, Copies> {
  const all = new Map<number, Copies>();
  for (const [name, { position, kind }] of leaves) {
    const copies = all.get(position);
    if (copies) copies.names.push(name);
    else all.set(position, { kind, names: [name] });
  }
  return all;
}

async function writeCopies(root: Path, { kind, names }: Copies, content: Chunks): Promise<void> {
  const [first] = names;
  for (const name of names) {
    const chunks = name === first ? content : readChunks(joinPath(root, first));
    await create(root, name, (path) => writeChunks(path, usualMode(kind === "executable"), chunks));
  }
}

async function readLinkText(name: string, content: Chunks): Promise<string> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of content) chunks.push(chunk);
  const text = Buffer.concat(chunks).toString();
  if (text === "" || text.includes("\0")) throw refusedMember(name, "is a symlink without a path");
  return text;
}

async function create(root: Path, name: string, make: (path: Path) => unknown): Promise<void> {
  try {
    await make(joinPath(root, name));
  } catch (error) {
    const code = errorCode(error);
    if (code === "EEXIST") throw refusedMember(name, "and another have the same name on this disk");
    if (code === "ENAMETOOLONG") throw refusedMember(name, "has too long a name");
    throw error;
  }
}
