import { describe, expect, test } from "vitest";
import { readChezmoiState } from "../../../../src/layouts/chezmoi/state-file.js";
import { Folder } from "../../../support/folder.js";
import { scratch } from "../../../support/machine.js";

const [OLD, NEW] = ["a".repeat(64), "b".repeat(64)];

function numbers(size, ...values) {
  const bytes = Buffer.alloc(size * values.length);
  for (const [index, value] of values.entries())
    bytes.writeUIntLE(value, index * size, Math.min(size, 6));
  return bytes;
}

const header = (kind, count) =>
  Buffer.concat([numbers(8, 0), numbers(2, kind, count), numbers(4, 0)]);

/** A value that is a buffer is a bucket. */
function leaf(records) {
  const entries = Object.entries(records);
  let distance = entries.length * 16;
  const elements = entries.map(([key, value]) => {
    const element = numbers(4, Number(Buffer.isBuffer(value)), distance, key.length, value.length);
    distance += key.length + value.length - 16;
    return element;
  });
  return Buffer.concat([
    header(2, entries.length),
    ...elements,
    ...entries.flat().map((it) => Buffer.from(it)),
  ]);
}

const branch = (...children) =>
  Buffer.concat([header(1, children.length), ...children.map((id) => numbers(8, 0, id))]);
const bucketAt = (id) => numbers(8, id, 0);
const inlineBucket = (records) => Buffer.concat([bucketAt(0), leaf(records)]);
const scripts = (hash) => leaf({ scriptState: inlineBucket({ [hash]: "{}" }) });

function meta(pageSize, root, transaction) {
  const body = Buffer.concat([
    numbers(4, 0xed0cdaed, 2, pageSize, 0),
    numbers(8, root, 0, 0, 0, transaction),
  ]);
  const checksum = Buffer.alloc(8);
  checksum.writeBigUInt64LE(
    body.reduce(
      (hash, byte) => BigInt.asUintN(64, (hash ^ BigInt(byte)) * 1099511628211n),
      14695981039346656037n,
    ),
  );
  return Buffer.concat([header(4, 0), body, checksum]);
}

/** The pages get the ids from 2 on. `versions` has the root and the transaction of each meta page. */
function database(
  pages,
  {
    pageSize = 4096,
    versions = [
      [2, 0],
      [2, 1],
    ],
  } = {},
) {
  let id = 0;
  return Buffer.concat(
    [...versions.map((it) => meta(pageSize, ...it)), ...pages].map((page) => {
      const count = Math.ceil(page.length / pageSize);
      const padded = Buffer.concat([page], count * pageSize);
      padded.writeUInt32LE(id, 0);
      padded.writeUInt32LE(count - 1, 12);
      id += count;
      return padded;
    }),
  );
}

function read(bytes) {
  return readChezmoiState(new Folder(scratch()).fill({ state: bytes }).path("state"));
}

const changed = (bytes, ...offsets) =>
  bytes.map((byte, at) => (offsets.includes(at) ? byte ^ 0x40 : byte));

test("a missing file, an empty file and a missing bucket are an empty state", () => {
  for (const state of [
    readChezmoiState(`${scratch()}/none`),
    read(""),
    read(database([leaf({})])),
  ]) {
    expect(state.hasRun(OLD)).toBe(false);
    expect(state.lastRunOf("/a.sh")).toBeUndefined();
  }
});

describe.each([4096, 16_384])("with pages of %i bytes", (pageSize) => {
  const twoVersions = (versions) => database([scripts(OLD), scripts(NEW)], { pageSize, versions });

  test("the meta page with the later transaction counts", () => {
    expect(
      read(
        twoVersions([
          [2, 4],
          [3, 5],
        ]),
      ).hasRun(NEW),
    ).toBe(true);
    expect(
      read(
        twoVersions([
          [3, 6],
          [2, 5],
        ]),
      ).hasRun(NEW),
    ).toBe(true);
    expect(
      read(
        twoVersions([
          [3, 6],
          [2, 5],
        ]),
      ).hasRun(OLD),
    ).toBe(false);
  });

  test("the other meta page counts when a checksum is wrong", () => {
    expect(
      read(
        changed(
          twoVersions([
            [2, 4],
            [3, 5],
          ]),
          pageSize + 40,
        ),
      ).hasRun(OLD),
    ).toBe(true);
    expect(
      read(
        changed(
          twoVersions([
            [3, 6],
            [2, 5],
          ]),
          25,
        ),
      ).hasRun(OLD),
    ).toBe(true);
  });

  test("records are found below branches, and in overflow pages", () => {
    const record = (type, hash) => JSON.stringify({ type, contentsSHA256: hash });
    const pages = [
      leaf({ entryState: bucketAt(3) }),
      branch(4, 5),
      leaf({ "/a.sh": record("script", OLD), "/file": record("file", OLD) }),
      branch(6),
      leaf({ "/large": "x".repeat(pageSize * 2), "/z.sh": record("script", NEW) }),
    ];
    const state = read(database(pages, { pageSize }));
    expect(["/a.sh", "/file", "/z.sh", "/none"].map(state.lastRunOf)).toEqual([
      OLD,
      undefined,
      NEW,
      undefined,
    ]);
  });
});

const withBucket = (...pages) => database([leaf({ scriptState: bucketAt(3) }), ...pages]);

test.each([
  ["other bytes", Buffer.from("not a database"), "it has no valid header"],
  [
    "two wrong checksums",
    changed(database([scripts(OLD)]), 40, 4096 + 40),
    "it has no valid header",
  ],
  ["a cut", database([scripts(OLD)]).subarray(0, 9000), "a part of it is missing"],
  ["a page past the end", withBucket(branch(9)), "a part of it is missing"],
  ["a loop", withBucket(branch(4), branch(3)), "page 3 is used twice"],
  ["a page of zeros", withBucket(leaf({})).fill(0, 3 * 4096), "page 3 is overwritten"],
  [
    "a page of another kind",
    withBucket(header(16, 0)),
    "a page of its tree is neither a branch nor a leaf",
  ],
  [
    "a wrong count",
    changed(withBucket(leaf({ [OLD]: "{}" })), 3 * 4096 + 10),
    "a key is misplaced",
  ],
])("a file with %s is an error", (_, bytes, reason) => {
  expect(() => read(bytes)).toThrow(
    expect.objectContaining({ code: "damaged", message: expect.stringContaining(reason) }),
  );
});

test("a record that cannot be read is an error", () => {
  const state = read(database([leaf({ entryState: inlineBucket({ "/a.sh": '{"type":' }) })]));
  expect(() => state.lastRunOf("/a.sh")).toThrow("its record of /a.sh cannot be read");
});
