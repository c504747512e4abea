// A bbolt database is a B+ tree in pages of one size. Its first two pages each describe a version of
// the tree, and a write replaces the older of them. All numbers are little-endian on dot's systems.

const MAGIC = 0xed0cdaed;
const VERSION = 2;
const PAGE_SIZES = [4096, 16_384, 65_536, 8192, 32_768, 2048, 1024];

/** The sizes of a page's header, of one element after it, and of a bucket's header. */
const [PAGE_HEADER, ELEMENT, BUCKET_HEADER] = [16, 16, 16];
const [BRANCH_PAGE, LEAF_PAGE] = [1, 2];
const BUCKET_FLAG = 1;

/** Where the fields of a meta page are, after the page's header. */
const META = {
  magic: 0,
  version: 4,
  pageSize: 8,
  root: 16,
  transaction: 48,
  checksum: 56,
  end: 64,
};

export class DamagedDatabase extends Error {}

interface Meta {
  readonly pageSize: number;
  readonly root: bigint;
  readonly transaction: bigint;
}

interface Leaf {
  readonly key: string;
  readonly value: Buffer;
  readonly isBucket: boolean;
}

/** The keys and values of one top-level bucket of a bbolt database. A missing bucket has none. */
export function readBucket(file: Buffer, name: string): Map<string, Buffer> {
  const meta = newestMeta(file);
  const tree = new Tree(file, meta.pageSize);
  const bucket = tree.leaves(tree.page(meta.root)).find((it) => it.isBucket && it.key === name);
  if (!bucket) return new Map();
  const root = part(bucket.value, 0, BUCKET_HEADER).readBigUInt64LE();
  // A small bucket has no page of its own, and holds one after its header.
  const page = root === 0n ? bucket.value.subarray(BUCKET_HEADER) : tree.page(root);
  const leaves = tree.leaves(page).filter((it) => !it.isBucket);
  return new Map(leaves.map(({ key, value }) => [key, value]));
}

/** An interrupted write leaves one meta page invalid, and the other one then counts. */
function newestMeta(file: Buffer): Meta {
  const first = metaAt(file, 0);
  const second = (first ? [first.pageSize] : PAGE_SIZES)
    .map((it) => metaAt(file, it))
    .find(Boolean);
  const newest = first && (!second || first.transaction > second.transaction) ? first : second;
  if (!newest) throw new DamagedDatabase("it has no valid header");
  return newest;
}

function metaAt(file: Buffer, offset: number): Meta | undefined {
  const meta = file.subarray(offset + PAGE_HEADER, offset + PAGE_HEADER + META.end);
  const isValid =
    meta.length === META.end &&
    meta.readUInt32LE(META.magic) === MAGIC &&
    meta.readUInt32LE(META.version) === VERSION &&
    meta.readBigUInt64LE(META.checksum) === fnv1a(meta.subarray(0, META.checksum));
  if (!isValid) return undefined;
  return {
    pageSize: meta.readUInt32LE(META.pageSize),
    root: meta.readBigUInt64LE(META.root),
    transaction: meta.readBigUInt64LE(META.transaction),
  };
}

function fnv1a(bytes: Buffer): bigint {
  let hash = 0xcbf29ce484222325n;
  for (const byte of bytes) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash;
}

class Tree {
  private readonly visited = new Set<bigint>();

  constructor(
    private readonly file: Buffer,
    private readonly pageSize: number,
  ) {}

  /** A page, with the overflow pages that follow it. */
  page(id: bigint): Buffer {
    const start = Number(id) * this.pageSize;
    const header = part(this.file, start, PAGE_HEADER);
    if (header.readBigUInt64LE(0) !== id) throw new DamagedDatabase(`page ${id} is overwritten`);
    const count = 1 + header.readUInt32LE(12);
    const page = part(this.file, start, count * this.pageSize);
    for (let next = id; next < id + BigInt(count); next++) {
      if (this.visited.has(next)) throw new DamagedDatabase(`page ${next} is used twice`);
      this.visited.add(next);
    }
    return page;
  }

  leaves(root: Buffer): Leaf[] {
    const leaves: Leaf[] = [];
    const pages = [root];
    for (const page of pages) {
      const header = part(page, 0, PAGE_HEADER);
      const [kind, count] = [header.readUInt16LE(8), header.readUInt16LE(10)];
      if (kind !== LEAF_PAGE && (kind !== BRANCH_PAGE || count === 0)) {
        throw new DamagedDatabase("a page of its tree is neither a branch nor a leaf");
      }
      // The keys and values of a leaf follow its elements, in order and without a gap.
      let next = PAGE_HEADER + count * ELEMENT;
      for (let at = PAGE_HEADER; at < PAGE_HEADER + count * ELEMENT; at += ELEMENT) {
        const element = part(page, at, ELEMENT);
        if (kind === BRANCH_PAGE) {
          pages.push(this.page(element.readBigUInt64LE(8)));
          continue;
        }
        if (at + element.readUInt32LE(4) !== next) throw new DamagedDatabase("a key is misplaced");
        const key = part(page, next, element.readUInt32LE(8));
        const value = part(page, next + key.length, element.readUInt32LE(12));
        next += key.length + value.length;
        const isBucket = (element.readUInt32LE(0) & BUCKET_FLAG) !== 0;
        leaves.push({ key: key.toString(), value, isBucket });
      }
    }
    return leaves;
  }
}

function part(bytes: Buffer, start: number, length: number): Buffer {
  if (start + length > bytes.length) throw new DamagedDatabase("a part of it is missing");
  return bytes.subarray(start, start + length);
}
