// The 64-bit CityHash of version 1.0, which Firefox uses to name an installation. Sums and products
// may grow past 64 bits here: `rotate` and `mix` cut them before the high bits could matter.

const K0 = 0xc3a5c85c97cb3127n;
const K1 = 0xb492b66fbe98f273n;
const K2 = 0x9ae16a3b2f90404fn;
const K3 = 0xc949d7c7509e6557n;
const PAIR_FACTOR = 0x9ddfea08eb382d69n;

/** Reads eight bytes. A negative offset counts from the end. */
type Read = (offset: number) => bigint;

export function cityHash64(bytes: Buffer): bigint {
  const read: Read = (offset) => bytes.readBigUInt64LE(offset < 0 ? bytes.length + offset : offset);
  const size = BigInt(bytes.length);
  if (size < 8n) return cut(hashTiny(bytes));
  if (size <= 16n) return cut(pair(read(0), rotate(read(-8) + size, size)) ^ read(-8));
  return cut((size <= 32n ? hashShort : size <= 64n ? hashMedium : hashLong)(read, size));
}

function hashTiny(bytes: Buffer): bigint {
  const size = BigInt(bytes.length);
  const read = (offset: number, count: number): bigint => BigInt(bytes.readUIntLE(offset, count));
  if (size === 0n) return K2;
  if (size >= 4n) return pair(size + (read(0, 4) << 3n), read(bytes.length - 4, 4));
  const front = read(0, 1) + (read(bytes.length >> 1, 1) << 8n);
  return mix((front * K2) ^ ((size + (read(bytes.length - 1, 1) << 2n)) * K3)) * K2;
}

function hashShort(read: Read, size: bigint): bigint {
  const [first, second, last] = [read(0) * K1, read(8), read(-8) * K2];
  return pair(
    rotate(first - second, 43n) + rotate(last, 30n) + read(-16) * K0,
    first + rotate(second ^ K3, 20n) - last + size,
  );
}

function hashMedium(read: Read, size: bigint): bigint {
  function half(seed: bigint, offset: number): [bigint, bigint] {
    const partial = seed + read(offset + 8);
    const sum = partial + read(offset + 16);
    const last = read(offset + 24);
    return [
      sum + last,
      rotate(seed + last, 52n) + rotate(sum, 31n) + rotate(seed, 37n) + rotate(partial, 7n),
    ];
  }
  const front = half(read(0) + (size + read(-16)) * K0, 0);
  const back = half(read(16) + read(-32), -32);
  return mix(mix((front[0] + back[1]) * K2 + (back[0] + front[1]) * K0) * K0 + front[1]) * K2;
}

function hashLong(read: Read, size: bigint): bigint {
  function block(offset: number, seed: bigint, otherSeed: bigint): [bigint, bigint] {
    const first = seed + read(offset);
    const sum = first + read(offset + 8) + read(offset + 16);
    const last = read(offset + 24);
    return [cut(sum + last), cut(rotate(otherSeed + first + last, 21n) + rotate(sum, 44n) + first)];
  }
  let v = block(-64, size, read(-16) ^ K1);
  let w = block(-32, size * K1, K0);
  let z = (read(-56) ^ K0) + mix(v[1]) * K1;
  let x = rotate(z + read(0), 39n) * K1;
  let y = rotate(read(-16) ^ K1, 33n) * K1;
  for (let at = 0; at + 64 < size; at += 64) {
    const next = (rotate(x + y + v[0] + read(at + 16), 37n) * K1) ^ w[1];
    y = (rotate(y + v[1] + read(at + 48), 42n) * K1) ^ v[0];
    [x, z] = [rotate(z ^ w[0], 33n), next];
    [v, w] = [block(at, v[1] * K1, z + w[0]), block(at + 32, x + w[1], y)];
  }
  return pair(pair(v[0], w[0]) + mix(y) * K1 + z, pair(v[1], w[1]) + x);
}

function pair(low: bigint, high: bigint): bigint {
  return mix((high ^ mix((low ^ high) * PAIR_FACTOR)) * PAIR_FACTOR) * PAIR_FACTOR;
}

function mix(value: bigint): bigint {
  return cut(value) ^ (cut(value) >> 47n);
}

function rotate(value: bigint, bits: bigint): bigint {
  return cut((cut(value) >> bits) | (value << (64n - bits)));
}

function cut(value: bigint): bigint {
  return BigInt.asUintN(64, value);
}
