import { foldName } from "../model/paths.js";
import { checkMemberCount, checkUnpackedSize, MAX_NAME_LENGTH } from "./limits.js";
import {
  type DataMember,
  directoriesAbove,
  isMisencoded,
  type Member,
  refusedMember,
} from "./members.js";
import { SkippedMembers, type SkipReason } from "./skipped-members.js";

/** What a name is to hold: the content of the member at this position of the list. */
export interface Leaf extends Omit<DataMember, "name"> {
  readonly position: number;
}

/** The tree that a list of members gives. It checks names and limits, and touches no file. */
export class MemberTree {
  readonly leaves = new Map<string, Leaf>();
  /** A directory comes before those inside it. */
  readonly directories = new Set<string>();
  readonly skipped = new SkippedMembers();
  /** These two ignore case on every host, so that all hosts refuse the same archives. */
  readonly #foldedLinks = new Set<string>();
  readonly #foldedDirectories = new Set<string>();
  readonly #skippedNames = new Set<string>();
  #listed = 0;
  #size = 0;

  add(member: Member): void {
    const position = this.#listed++;
    checkMemberCount(this.#listed);
    if ("size" in member) this.#addSize(member.size);
    const name = normalise(member.name);
    if (name === undefined) throw refusedMember(member.name, "leads out of its directory");
    if (name.includes("\0")) throw refusedMember(name, "has a zero byte in its name");
    if (Buffer.byteLength(name) > MAX_NAME_LENGTH) throw refusedMember(name, "has too long a name");

    const git = /^(?:.*?\/)??\.git(?=\/|$)/is.exec(name)?.[0];
    if (git !== undefined) this.#skip("git", name, git);
    else if (isMisencoded(name)) this.#skip("misencoded", name);
    else this.#place(member, name, position);
    checkMemberCount(this.leaves.size + this.directories.size);
  }

  #place(member: Member, name: string, position: number): void {
    switch (member.kind) {
      case "special":
      case "submodule":
        this.#skip(member.kind, name);
        break;
      case "directory":
        if (name !== "") this.#addDirectories(name, [...directoriesAbove(name), name]);
        break;
      case "hardlink":
        this.#addCopy(name, member.to);
        break;
      case "file":
      case "executable":
      case "symlink":
        this.#addLeaf(name, { kind: member.kind, size: member.size, position });
    }
  }

  #addCopy(name: string, to: string): void {
    const original = normalise(to);
    const leaf = original === undefined ? undefined : this.leaves.get(original);
    if (leaf) {
      this.#addSize(leaf.size);
      this.#addLeaf(name, leaf);
    } else if (original !== undefined && this.#skippedNames.has(original)) {
      this.#skip("hardlink", name);
    } else {
      throw refusedMember(name, "is a hard link to something outside the archive");
    }
  }

  /** As with tar, a later member replaces an earlier one of the same name. */
  #addLeaf(name: string, leaf: Leaf): void {
    if (name === "") throw refusedMember(name, "has no name");
    this.#addDirectories(name, directoriesAbove(name));
    if (this.directories.has(name)) throw refusedMember(name, "is both a file and a directory");
    const folded = foldName(name);
    if (leaf.kind === "symlink") {
      if (this.#foldedDirectories.has(folded)) {
        throw refusedMember(name, "is both a symlink and a directory");
      }
      if (leaf.size > MAX_NAME_LENGTH)
        throw refusedMember(name, "is a symlink with too long a text");
      this.#foldedLinks.add(folded);
    } else if (this.#foldedLinks.has(folded)) {
      throw refusedMember(name, "would be written through a symlink");
    }
    this.leaves.set(name, leaf);
  }

  #addDirectories(member: string, directories: readonly string[]): void {
    for (const directory of directories) {
      const folded = foldName(directory);
      if (this.#foldedLinks.has(folded)) {
        throw refusedMember(member, "would be written through a symlink");
      }
      if (this.leaves.has(directory)) {
        throw refusedMember(directory, "is both a file and a directory");
      }
      this.directories.add(directory);
      this.#foldedDirectories.add(folded);
    }
  }

  #addSize(size: number): void {
    this.#size += size;
    checkUnpackedSize(this.#size);
  }

  #skip(reason: SkipReason, name: string, shown = name): void {
    this.#skippedNames.add(name);
    this.skipped.add(reason, shown);
  }
}

/** A name without `.` and empty parts; undefined if it is absolute or has `..`. */
export function normalise(name: string): string | undefined {
  const parts = name.split("/").filter((part) => part !== "" && part !== ".");
  return name.startsWith("/") || parts.includes("..") ? undefined : parts.join("/");
}
