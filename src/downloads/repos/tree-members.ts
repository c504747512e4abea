import { quoteFailure } from "../../git/messages.js";
import { EXECUTABLE, GITLINK, SYMLINK } from "../../git/objects.js";
import { DotError } from "../../model/errors.js";
import { ProgramFailed } from "../../system/piped-process.js";
import type { Member, MemberSource } from "../members.js";
import { ChunkReader } from "./chunk-reader.js";
import type { ScratchRepo } from "./scratch-repo.js";

const NUL = 0;
const NEWLINE = 10;

/** The files of a commit, as its blobs are: no attribute or filter changes them. */
export function treeMembers(repo: ScratchRepo, commit: string): MemberSource {
  const listed: { readonly member: Member; readonly object: string }[] = [];
  return {
    async *list() {
      // A small repo can describe billions of files, so the list is checked as it comes.
      const reader = readerOf(repo.output(["ls-tree", "-r", "-t", "-l", "-z", commit]));
      try {
        for (let record = await reader.until(NUL); record; record = await reader.until(NUL)) {
          const item = parseRecord(record);
          listed.push(item);
          yield item.member;
        }
      } finally {
        await reader.close();
      }
    },
    async *contents() {
      const input = listed.map(({ member, object }) => ("size" in member ? `${object}\n` : ""));
      const reader = readerOf(repo.output(["cat-file", "--batch"], { input: input.join("") }));
      try {
        for (const { member } of listed) {
          if (!("size" in member)) {
            yield [];
            continue;
          }
          const header = await reader.until(NEWLINE);
          if (!header?.endsWith(` blob ${member.size}`)) throw unreadable("a file is missing");
          const content = reader.take(member.size);
          yield content;
          for await (const _unread of content);
          await reader.until(NEWLINE);
        }
      } finally {
        await reader.close();
      }
    },
  };
}

function parseRecord(record: string): { member: Member; object: string } {
  const tab = record.indexOf("\t");
  const [mode, type, object = "", size] = record.slice(0, tab).split(/ +/);
  const name = record.slice(tab + 1);
  if (mode === GITLINK) return { member: { kind: "submodule", name }, object };
  if (type === "tree") return { member: { kind: "directory", name }, object };
  if (!Number.isInteger(Number(size))) throw unreadable("a file is missing");
  const kind = mode === SYMLINK ? "symlink" : mode === EXECUTABLE ? "executable" : "file";
  return { member: { kind, name, size: Number(size) }, object };
}

function readerOf(output: AsyncGenerator<Buffer>): ChunkReader {
  async function* described(): AsyncGenerator<Buffer> {
    try {
      yield* output;
    } catch (error) {
      throw error instanceof ProgramFailed ? unreadable(quoteFailure(error)) : error;
    }
  }
  return new ChunkReader(described());
}

function unreadable(cause: string): DotError {
  const hint = "run the command again; if it still fails, tell the repo's owner";
  return new DotError("download", `git cannot read the commit: ${cause}`, hint);
}
