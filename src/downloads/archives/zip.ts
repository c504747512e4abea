import { crc32 } from "node:zlib";
import yauzl, { type Entry, type ZipFile } from "yauzl";
import { isExecutable } from "../../model/mode.js";
import type { Path } from "../../model/paths.js";
import { expand } from "../../system/home.js";
import { checkMemberCount } from "../limits.js";
import { type Member, type MemberSource, quoteName, refusedMember } from "../members.js";

const UTF8_FLAG = 0x800;
/** The systems whose zips hold a mode, by their number in "version made by": Unix and macOS. */
const SYSTEMS_WITH_MODES = [3, 19];
/** MS-DOS, NTFS and VFAT, whose zips tell only whether a file is read-only. */
const SYSTEMS_WITH_FLAGS = [0, 11, 14];
const FILE_TYPES = { mask: 0o170000, file: 0o100000, directory: 0o040000, symlink: 0o120000 };

/** Opens a zip for the time that `use` takes. */
export async function withZipMembers<T>(
  file: Path,
  use: (members: MemberSource) => Promise<T>,
): Promise<T> {
  const zip = await yauzl.openPromise(expand(file), { autoClose: false, decodeStrings: false });
  const entries: Entry[] = [];
  try {
    checkMemberCount(zip.entryCount);
    return await use({
      isZip: true,
      async *list() {
        for await (const entry of zip.eachEntry()) {
          entries.push(entry);
          yield { ...toMember(entry), mode: permissionsOf(entry), rawName: `${entry.fileNameRaw}` };
        }
      },
      async *contents() {
        for (const entry of entries) yield readContent(zip, entry);
      },
    });
  } finally {
    zip.close();
  }
}

/** Many programs write UTF-8 without saying so. Backslashes become slashes. */
function nameOf({ fileNameRaw, extraFields }: Entry): string {
  return yauzl.getFileNameLowLevel(UTF8_FLAG, fileNameRaw, extraFields, false);
}

function permissionsOf({ versionMadeBy, externalFileAttributes: attributes }: Entry): number {
  if (SYSTEMS_WITH_MODES.includes(versionMadeBy >> 8)) return (attributes >>> 16) & 0o777;
  if (!SYSTEMS_WITH_FLAGS.includes(versionMadeBy >> 8)) return 0;
  return attributes & 1 ? 0o444 : 0o666;
}

function toMember(entry: Entry): Member {
  const name = nameOf(entry);
  if (/^[a-z]:\//i.test(name)) throw refusedMember(name, "leads out of its directory");
  if (entry.isEncrypted()) throw refusedMember(name, "is encrypted");
  const hasMode = SYSTEMS_WITH_MODES.includes(entry.versionMadeBy >> 8);
  const mode = hasMode ? entry.externalFileAttributes >>> 16 : 0;
  const type = mode & FILE_TYPES.mask || FILE_TYPES.file;
  const size = entry.uncompressedSize;
  if (name.endsWith("/") || type === FILE_TYPES.directory) return { kind: "directory", name };
  if (!entry.canDecodeFileData()) {
    throw refusedMember(name, `is compressed by method ${entry.compressionMethod}, not deflate`);
  }
  if (type === FILE_TYPES.symlink) return { kind: "symlink", name, size };
  if (type !== FILE_TYPES.file) return { kind: "special", name };
  return { kind: isExecutable(mode) ? "executable" : "file", name, size };
}

/** The package stops a member that exceeds its declared size, but leaves the checksum unchecked. */
async function* readContent(zip: ZipFile, entry: Entry): AsyncGenerator<Buffer> {
  let checksum = 0;
  for await (const chunk of await zip.openReadStreamPromise(entry)) {
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (checksum !== entry.crc32) throw new Error(`${quoteName(nameOf(entry))} has a wrong checksum`);
}
