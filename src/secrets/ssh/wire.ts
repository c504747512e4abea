// SSH's binary encoding of keys (RFC 4251, section 5).

/** Reads fields one after another. Each method throws if the bytes end too early. */
export class WireReader {
  #at = 0;

  constructor(private readonly source: Buffer) {}

  get isAtEnd(): boolean {
    return this.#at === this.source.length;
  }

  take(length: number): Buffer {
    if (this.#at + length > this.source.length) throw new RangeError("the key is cut short");
    this.#at += length;
    return this.source.subarray(this.#at - length, this.#at);
  }

  uint32(): number {
    return this.take(4).readUInt32BE();
  }

  bytes(): Buffer {
    return this.take(this.uint32());
  }

  text(): string {
    return this.bytes().toString();
  }

  /** A positive integer, big-endian and without a leading zero. */
  integer(): Buffer {
    const bytes = this.bytes();
    return bytes[0] === 0 ? bytes.subarray(1) : bytes;
  }
}

export function encodeFields(...fields: readonly Buffer[]): Buffer {
  return Buffer.concat(
    fields.flatMap((field) => {
      const length = Buffer.alloc(4);
      length.writeUInt32BE(field.length);
      return [length, field];
    }),
  );
}

/** An integer's field. A leading zero keeps a high first bit from reading as a sign. */
export function integerField(bytes: Buffer): Buffer {
  return (bytes[0] ?? 0) < 0x80 ? bytes : Buffer.concat([Buffer.alloc(1), bytes]);
}
